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

    /// <summary><c>dotnet format</c> does not look at the length of a line. Migrations are generated, and exempt.</summary>
    [Test]
    public void NoLineOfSourceIsOver120Columns([Values("services", "contracts", "tools")] string folder)
    {
        var files = Directory.GetFiles(Path.Combine(Repository.Root, folder), "*", SearchOption.AllDirectories)
            .Where(file => Path.GetExtension(file) is ".cs" or ".razor" or ".proto")
            .Where(file => !Path.GetRelativePath(Repository.Root, file).Split(Path.DirectorySeparatorChar).Contains("Migrations"))
            .ToList();

        var tooLong =
            from file in files
            from line in File.ReadLines(file).Index()
            where line.Item.Length > 120
            select $"{file}:{line.Index + 1}";

        Assert.That(files, Is.Not.Empty);
        Assert.That(tooLong, Is.Empty);
    }
}
