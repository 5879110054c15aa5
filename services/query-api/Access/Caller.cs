using Grpc.Core;
using Weir.Internal.V1;
using Weir.Shared.Atproto;
using Weir.Shared.Rpc;

namespace Weir.QueryApi.Access;

/// <summary>Who is making this request, and whom they may act for. Until it is told, it may do nothing.</summary>
internal sealed class Caller(DirectoryService.DirectoryServiceClient directory)
{
    public bool IsAdmin { get; private set; }

    /// <summary>The DID of the member whose token this is.</summary>
    public string? Member { get; private set; }

    public void BecomeAdmin() => IsAdmin = true;

    public void BecomeMember(string did) => Member = did;

    public void RequireAdmin()
    {
        if (!IsAdmin)
        {
            throw RpcErrors.Of(StatusCode.PermissionDenied, "This call needs the admin key.");
        }
    }

    /// <summary>The DID of the account that a request is for: the one it names, or else the member's own.</summary>
    /// <param name="named">A DID or a handle.</param>
    public async ValueTask<string> ViewerAsync(string named, CancellationToken cancellation, string field = "viewer")
    {
        if (named == "")
        {
            return Member ?? throw RpcErrors.Invalid(field, "It is required with the admin key.");
        }

        var actor = Syntax.IsDid(named) ? named : Fields.HandleOrDid(named, field);
        var did = Syntax.IsDid(actor)
            ? actor
            : (await directory.ResolveActorAsync(new() { Actor = actor }, cancellationToken: cancellation)).Did;
        return IsAdmin || did == Member
            ? did
            : throw RpcErrors.Of(StatusCode.PermissionDenied, "A member's token acts for that member alone.");
    }

    /// <summary>Does what <see cref="ViewerAsync"/> does for the account that each request of a batch names.</summary>
    public async Task ActForEachAsync<T>(
        IReadOnlyList<T> requests, string field, Func<T, string> read, Action<T, string> write, CancellationToken cancellation)
    {
        Dictionary<string, string> dids = [];
        foreach (var (request, prefix) in Fields.Batch(requests, (request, prefix) => (request, prefix)))
        {
            var named = read(request);
            write(request, dids.TryGetValue(named, out var did)
                ? did
                : dids[named] = await ViewerAsync(named, cancellation, prefix + field));
        }
    }

    /// <summary>As <see cref="ViewerAsync"/>, but null when the admin names nobody.</summary>
    public async ValueTask<string?> OptionalViewerAsync(string named, CancellationToken cancellation) =>
        named == "" ? Member : await ViewerAsync(named, cancellation);
}
