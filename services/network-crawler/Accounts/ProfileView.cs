using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.NetworkCrawler.Accounts;

/// <summary>An account as the AppView describes it, in <c>getProfile</c>, <c>getProfiles</c> and <c>getFollows</c>.</summary>
internal sealed record ProfileView(string Did, string? Handle, string? DisplayName, string? AvatarUrl, Restrictions Labelled)
{
    /// <summary>Null when the JSON names no account.</summary>
    public static ProfileView? Read(JsonElement view) => view.Text("did") is { } did && Syntax.IsDid(did)
        ? new(
            did,
            UsableHandle(view.Text("handle")),
            OutsideText.Line(view.Text("displayName"), 128),
            OutsideText.HttpUrl(view.Text("avatar")),
            Labels.RestrictionsOf(Labels.OfView(view)))
        : null;

    /// <exception cref="XrpcException">The reply has no such list. Taking that for an empty one would erase what is known.</exception>
    public static IReadOnlyList<ProfileView> ReadList(JsonElement reply, string list) => reply.Member(list).ValueKind == JsonValueKind.Array
        ? [.. reply.Items(list).Select(Read).OfType<ProfileView>()]
        : throw new XrpcException($"The AppView's reply has no list of {list}.", isRefusal: false);

    public static string? UsableHandle(string? handle) =>
        Syntax.IsHandle(handle) && handle != Syntax.InvalidHandle ? handle.ToLowerInvariant() : null;
}
