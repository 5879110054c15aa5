using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;

namespace Weir.Shared.Tests;

/// <summary>The JSON here is written with ' for ".</summary>
internal sealed class LabelTests
{
    [TestCase("{'val':'spam'}", Restrictions.Hidden)]
    [TestCase("{'val':'spam','exp':'2026-07-02T00:00:00Z'}", Restrictions.Hidden)]
    [TestCase("{'val':'spam','exp':'2026-06-30T00:00:00Z'}", Restrictions.None)]
    [TestCase("{'val':'spam'},{'val':'spam','neg':true}", Restrictions.None)]
    [TestCase("{'val':'spam','src':'a'},{'val':'spam','src':'b','neg':true}", Restrictions.Hidden)]
    [TestCase("{'val':'porn','uri':'at://did:plc:a/app.bsky.actor.profile/self'}", Restrictions.None)]
    [TestCase("{'val':'porn','uri':'did:plc:a'}", Restrictions.Adult)]
    public void ALabelStandsUntilItExpiresOrItsSourceNegatesIt(string labels, Restrictions expected)
    {
        var view = JsonElement.Parse($"{{'labels':[{labels}]}}".Replace('\'', '"'));

        Assert.That(Labels.RestrictionsOf(Labels.OfView(view, new(2026, 7, 1, 0, 0, 0, TimeSpan.Zero))), Is.EqualTo(expected));
    }
}
