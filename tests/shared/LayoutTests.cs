using System.Xml.Linq;
using Weir.Contracts;

namespace Weir.Shared.Tests;

internal sealed class LayoutTests
{
    [TestCaseSource(typeof(ServiceNames), nameof(ServiceNames.All))]
    public void AServiceReferencesOnlyTheContractsAndWhatIsShared(string service)
    {
        var project = XDocument.Load(Directory.GetFiles(Path.Combine(Repository.Root, "services", service), "*.csproj").Single());
        var references = project.Descendants("ProjectReference")
            .Select(reference => Path.GetFileName(reference.Attribute("Include")!.Value));

        Assert.That(references, Is.Not.Empty.And.SubsetOf(new[] { "Weir.Shared.csproj", "Weir.Contracts.csproj" }));
    }
}
