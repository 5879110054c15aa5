using ArchUnitNET.Domain;
using ArchUnitNET.Fluent.Syntax.Elements.Types;
using ArchUnitNET.Loader;
using ArchUnitNET.NUnit;
using static ArchUnitNET.Fluent.ArchRuleDefinition;

namespace Weir.NetworkCrawler.Tests;

internal sealed class ModuleTests
{
    private static readonly Architecture Service = new ArchLoader().LoadAssembly(typeof(CrawlerDb).Assembly).Build();

    [Test]
    public void TheGraphDoesNotDependOnTheCrawl() => NoDependency(from: "Graph", to: "Crawl").Check(Service);

    [Test]
    public void TheSameRuleFindsThatTheCrawlDependsOnTheGraph() =>
        Assert.That(NoDependency(from: "Crawl", to: "Graph").Evaluate(Service).Where(result => !result.Passed), Is.Not.Empty);

    private static TypesShouldConjunction NoDependency(string from, string to) =>
        Types().That().ResideInNamespaceMatching($@"^Weir\.NetworkCrawler\.{from}(\.|$)")
            .Should().NotDependOnAny(Types().That().ResideInNamespaceMatching($@"^Weir\.NetworkCrawler\.{to}(\.|$)"));
}
