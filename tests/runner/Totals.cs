using System.Xml.Linq;

namespace Weir.TestRunner;

internal sealed record Totals(int Passed, int Failed, int Skipped)
{
    /// <summary>Adds up the TRX files in a folder, one for each test project.</summary>
    public static Totals Read(string folder)
    {
        var outcomes = Directory.GetFiles(folder, "*.trx")
            .SelectMany(path => XDocument.Load(path).Descendants().Where(element => element.Name.LocalName == "UnitTestResult"))
            .Select(result => (string?)result.Attribute("outcome"))
            .ToList();
        var passed = outcomes.Count(outcome => outcome == "Passed");
        var skipped = outcomes.Count(outcome => outcome is "NotExecuted" or "Inconclusive");
        return new Totals(passed, outcomes.Count - passed - skipped, skipped);
    }

    public override string ToString() => $"{Passed} passed, {Failed} failed, {Skipped} skipped";
}
