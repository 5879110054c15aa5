using Weir.Shared.Links;

namespace Weir.Shared.Tests;

internal sealed class SiteRuleTests
{
    /// <summary>A pattern is compiled when it is first used, so no start would notice a wrong one.</summary>
    [Test]
    public void EveryPatternCompiles()
    {
        var patterns = SiteRules.All.SelectMany(rule => new[] { rule.Copy, rule.Caseless, rule.Profile, rule.Rewrite?.Path });

        Assert.That(() => patterns.Count(pattern => pattern?.Value is not null), Is.Positive);
    }
}
