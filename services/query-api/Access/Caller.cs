using Grpc.Core;
using Weir.Internal.V1;
using Weir.QueryApi.Backends;
using Weir.Shared.Accounts;
using Weir.Shared.Rpc;

namespace Weir.QueryApi.Access;

/// <summary>
/// Who is making the current request, and whom they may act for. The admin may act for anyone, and a member only for
/// themself. Until a surface has authenticated the request, the caller may do nothing.
/// </summary>
internal sealed class Caller(DirectoryService.DirectoryServiceClient directory)
{
    public bool IsAdmin { get; private set; }

    /// <summary>The DID of the member who is calling, if it is a member.</summary>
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

    /// <summary>
    /// Returns the options for passing a call on to the service that owns its data. They tell that service whether a
    /// member made the call, so every write must use them.
    /// </summary>
    public CallOptions PassOn(CancellationToken cancellation)
    {
        if (!IsAdmin && Member is null)
        {
            throw new InvalidOperationException("A call cannot be passed on before its caller is known.");
        }

        return new CallOptions(CallingMember.HeadersFor(Member), cancellationToken: cancellation);
    }

    /// <summary>
    /// Returns the DID of the account that a request is for, after checking that the caller may act for it.
    /// </summary>
    /// <param name="named">The DID or handle in the request. If it is empty, a member means themself.</param>
    /// <param name="field">The request's name for it, for error messages.</param>
    public async ValueTask<string> ActForAsync(string named, CancellationToken cancellation, string field = "viewer")
    {
        if (named == "")
        {
            return Member ?? throw RpcErrors.Invalid(field, "It is required with the admin key.");
        }

        var did = AccountName.IsValid(named)
            ? named
            : await directory.DidOfAsync(Fields.HandleOrDid(named, field), cancellation);
        if (!IsAdmin && did != Member)
        {
            throw RpcErrors.Of(StatusCode.PermissionDenied, "A member's token acts for that member alone.");
        }

        return did;
    }

    /// <summary>Does what <see cref="ActForAsync"/> does, but returns null when the admin names nobody.</summary>
    public async ValueTask<string?> OptionallyActForAsync(string named, CancellationToken cancellation) =>
        named == "" ? Member : await ActForAsync(named, cancellation);

    /// <summary>Checks the account that each request of a batch names, and replaces the name with its DID.</summary>
    public async Task ActForEachAsync<TRequest>(
        IReadOnlyList<TRequest> requests,
        string field,
        Func<TRequest, string> getAccount,
        Action<TRequest, string> setAccount,
        CancellationToken cancellation)
    {
        Dictionary<string, string> didsByName = [];
        foreach (var (request, fieldPrefix) in Fields.Batch(requests, (request, prefix) => (request, prefix)))
        {
            var named = getAccount(request);
            if (!didsByName.TryGetValue(named, out var did))
            {
                did = await ActForAsync(named, cancellation, fieldPrefix + field);
                didsByName.Add(named, did);
            }

            setAccount(request, did);
        }
    }
}
