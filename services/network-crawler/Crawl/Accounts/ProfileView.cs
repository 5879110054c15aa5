using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.NetworkCrawler.Crawl.Accounts;

/// <summary>An account as the AppView describes it in its replies about profiles and follows.</summary>
internal sealed record ProfileView(
    string Did, string? Handle, string? DisplayName, string? AvatarUrl, Restrictions Labelled)
{
    private const int MaxDisplayNameLength = 128;

    /// <summary>Returns null when the JSON names no account.</summary>
    public static ProfileView? Read(JsonElement view)
    {
        var did = view.Text("did");
        if (did is null || !Syntax.IsDid(did))
        {
            return null;
        }

        // A label's expiry is a time of Bluesky's, so it is the real clock that counts.
        var now = TimeProvider.System.GetUtcNow();
        return new ProfileView(
            did,
            UsableHandle(view.Text("handle")),
            OutsideText.Line(view.Text("displayName"), MaxDisplayNameLength),
            Labels.HideAvatar(view, now) ? null : OutsideText.HttpUrl(view.Text("avatar")),
            Labels.RestrictionsOf(Labels.OfView(view, now)));
    }

    /// <exception cref="XrpcException">The reply has no such list.</exception>
    public static IReadOnlyList<ProfileView> ReadList(JsonElement reply, string list)
    {
        // Taking a missing list for an empty one would erase what is known.
        if (reply.Member(list).ValueKind != JsonValueKind.Array)
        {
            throw new XrpcException($"The AppView's reply has no list of {list}.", isRefusal: false);
        }

        return [.. reply.Items(list).Select(Read).OfType<ProfileView>()];
    }

    public static string? UsableHandle(string? handle) =>
        Syntax.IsHandle(handle) && handle != Syntax.InvalidHandle ? handle.ToLowerInvariant() : null;
}
