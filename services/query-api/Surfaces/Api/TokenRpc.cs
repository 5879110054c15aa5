using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.Internal.V1;
using Weir.QueryApi.Access;
using Weir.QueryApi.Backends;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Api;

/// <summary>The calls that replace and revoke a member's tokens.</summary>
internal sealed class TokenRpc(
    Caller caller, Tokens tokens, PublicUrls urls, DirectoryService.DirectoryServiceClient directory)
    : TokenService.TokenServiceBase
{
    public override async Task<IssuedToken> RotateToken(RotateTokenRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        var member = await caller.ActForAsync(request.Viewer, cancellation);
        if (Fields.Known(request.Kind, "kind") == TokenKind.Unspecified)
        {
            throw RpcErrors.Invalid("kind", "It is required.");
        }

        if (await directory.MembershipOfAsync(member, cancellation) is null)
        {
            throw RpcErrors.NotFound($"{member} is not a member.");
        }

        var token = await tokens.RotateAsync(member, request.Kind, cancellation);
        var url = request.Kind switch
        {
            TokenKind.SignIn => urls.SignIn(token),
            TokenKind.Feed => urls.Feed("top", token),
            _ => "",
        };
        return new IssuedToken { Token = token, Url = url };
    }

    public override async Task<Empty> RevokeTokens(RevokeTokensRequest request, ServerCallContext context)
    {
        var member = await caller.ActForAsync(request.Viewer, context.CancellationToken);
        await tokens.RevokeAsync(member, Fields.Known(request.Kind, "kind"), context.CancellationToken);
        return new Empty();
    }
}
