using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using ArchUnitNET.NUnit;
using static ArchUnitNET.Fluent.ArchRuleDefinition;

namespace Weir.QueryApi.Tests;

/// <summary>The surfaces use ranking, and ranking uses indexing. Nothing points the other way.</summary>
internal sealed class ModuleTests
{
    private static readonly Architecture Service = new ArchLoader().LoadAssemblies(typeof(QueryDb).Assembly).Build();

    [TestCase("Backends", "Access|Imports|Indexing|Members|Ranking|Surfaces")]
    [TestCase("Access", "Imports|Indexing|Members|Ranking|Surfaces")]
    [TestCase("Indexing", "Access|Imports|Members|Ranking|Surfaces")]
    [TestCase("Imports", "Members|Ranking|Surfaces")]
    [TestCase("Ranking", "Access|Members|Surfaces")]
    [TestCase("Surfaces.Api", "Surfaces.(Atom|CustomFeed|Web)")]
    [TestCase("Surfaces.CustomFeed", "Surfaces.(Api|Atom|Web)")]
    [TestCase("Surfaces.Atom", "Surfaces.(Api|CustomFeed|Notifications|Web)")]
    [TestCase("Surfaces.Notifications", "Surfaces.(Api|CustomFeed|Web)")]
    [TestCase("Surfaces.Web", "Surfaces.(Api|CustomFeed)")]
    public void AModuleDependsOnNoneAboveOrBesideIt(string module, string others) =>
        Types().That().ResideInNamespaceMatching($@"^Weir\.QueryApi\.{module}")
            .Should().NotDependOnAny(Types().That().ResideInNamespaceMatching($@"^Weir\.QueryApi\.({others})"))
            .Check(Service);

    /// <summary>SQL is text, which the check above cannot see into.</summary>
    [TestCase("Indexing", "accounts|posts|links|pages|post_cards|member_cards|bluesky_blocks|shares|share_changes")]
    [TestCase("Ranking", "page_snapshots")]
    [TestCase("Surfaces", "alerts|alert_rules|digest_schedules|digested_links|deliveries|reading_habits")]
    [TestCase("Imports", "sources|source_items|subscriptions")]
    public void AModulesSqlWritesOnlyItsOwnTables(string module, string tables)
    {
        var written = Directory.GetFiles(
            Path.Combine(Repository.Root, "services", "query-api", module), "*.cs", SearchOption.AllDirectories)
            .SelectMany(file => Regex.Matches(File.ReadAllText(file), @"(?:INSERT INTO|UPDATE|DELETE FROM) ([a-z_]+)"))
            .Select(statement => statement.Groups[1].Value)
            .Distinct();

        Assert.That(written, Is.Not.Empty.And.SubsetOf(tables.Split('|')));
    }
}
