using System.Text.Json;
using System.Text.Json.Serialization;
using Grpc.Core;
using Microsoft.Extensions.Options;
using Weir.QueryApi.Links;
using Weir.Shared.Atproto;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.CustomFeed;

/// <summary>What Bluesky asks of a feed generator.</summary>
internal static class CustomFeedEndpoints
{
    private const string Generators = "app.bsky.feed.generator";
    private const string GetFeedSkeleton = "app.bsky.feed.getFeedSkeleton";
    private const string SendInteractions = "app.bsky.feed.sendInteractions";
    private const int DefaultLimit = 50;
    private const int MaxBodyBytes = 1 << 20;

    private static readonly string[] FeedKeys = [Skeletons.TopLinksKey, Skeletons.ForYouKey];
    private static readonly JsonSerializerOptions WithoutNulls =
        new(JsonSerializerDefaults.Web) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    public static IServiceCollection AddCustomFeed(this IServiceCollection services)
    {
        services.AddSettings<CustomFeedOptions>("CustomFeed");
        return services.AddBluesky()
            .AddSingleton<JwtVerifier>()
            .AddSingleton<FeedMembers>()
            .AddScoped<RepresentativePosts>()
            .AddScoped<Skeletons>();
    }

    public static WebApplication MapCustomFeed(this WebApplication app)
    {
        var feed = app.MapGroup("").AddEndpointFilter(AnswerInXrpcAsync).ExcludeFromDescription();
        feed.MapGet("/.well-known/did.json", DidDocument);
        feed.MapGet("/xrpc/app.bsky.feed.describeFeedGenerator", Describe);
        feed.MapGet($"/xrpc/{GetFeedSkeleton}", SkeletonAsync);
        feed.MapPost($"/xrpc/{SendInteractions}", InteractionsAsync)
            .WithMetadata(new Microsoft.AspNetCore.Mvc.RequestSizeLimitAttribute(MaxBodyBytes));
        return app;
    }

    private static IResult DidDocument(IOptions<CustomFeedOptions> options) => Results.Json(new Dictionary<string, object>
    {
        ["@context"] = (string[])["https://www.w3.org/ns/did/v1"],
        ["id"] = options.Value.ServiceDid,
        ["service"] = new[] { new { id = "#bsky_fg", type = "BskyFeedGenerator", serviceEndpoint = $"https://{options.Value.Hostname}" } },
    });

    private static IResult Describe(IOptions<CustomFeedOptions> options) => Results.Json(new
    {
        did = options.Value.ServiceDid,
        feeds = FeedKeys.Select(key =>
            new { uri = new AtUri(options.Value.Publisher ?? options.Value.ServiceDid, Generators, key).ToString() }),
    });

    private static async Task<IResult> SkeletonAsync(
        string? feed,
        string? limit,
        string? cursor,
        HttpRequest request,
        JwtVerifier verifier,
        Skeletons skeletons,
        CancellationToken cancellation)
    {
        if (AtUri.Parse(feed) is not { Collection: Generators, RecordKey: { } key } || !FeedKeys.Contains(key))
        {
            throw new RefusalException(
                StatusCodes.Status400BadRequest, "UnknownFeed", $"The feeds here are {string.Join(" and ", FeedKeys)}.");
        }

        var size = limit is null ? DefaultLimit
            : int.TryParse(limit, out var given) && given is >= 1 and <= Paging.MaxSize ? given
            : throw RefusalException.Invalid($"limit must be from 1 to {Paging.MaxSize}.");

        // The AppView forwards a token that was made for its own getFeed.
        var viewer = await verifier.ViewerAsync(request, [GetFeedSkeleton, "app.bsky.feed.getFeed"], cancellation);
        return Results.Json(await skeletons.ReadAsync(key, viewer, size, cursor, cancellation), WithoutNulls);
    }

    private static async Task<IResult> InteractionsAsync(
        HttpRequest request,
        JwtVerifier verifier,
        FeedMembers members,
        SignalService.SignalServiceClient signals,
        CancellationToken cancellation)
    {
        var viewer = await verifier.ViewerAsync(request, [SendInteractions], cancellation)
            ?? throw RefusalException.Unauthorized("AuthenticationRequired", "Interactions need a service JWT.");
        using var body = await JsonDocument.ParseAsync(request.Body, cancellationToken: cancellation);
        var batch = new BatchRecordSignalsRequest { Requests = { Interactions.In(body.RootElement, viewer) } };

        // Nothing is kept about a passer-by.
        if (await members.StateAsync(viewer, cancellation) is not null)
        {
            await signals.BatchRecordSignalsAsync(batch, cancellationToken: cancellation);
        }

        return Results.Json(new { });
    }

    private static async ValueTask<object?> AnswerInXrpcAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        try
        {
            return string.IsNullOrEmpty(context.HttpContext.RequestServices.Settings<CustomFeedOptions>().Hostname)
                ? throw new RefusalException(StatusCodes.Status404NotFound, "NotFound", "The custom feed is off. Set CustomFeed:Hostname.")
                : await next(context);
        }
        catch (Exception error) when (RefusalFor(error) is { } refusal)
        {
            return refusal.Reply;
        }
    }

    private static RefusalException? RefusalFor(Exception error) => error switch
    {
        RefusalException refusal => refusal,
        JsonException => RefusalException.Invalid("The body is not JSON."),
        BadHttpRequestException bad => new(bad.StatusCode, "InvalidRequest", bad.Message),
        RpcException { StatusCode: StatusCode.InvalidArgument } rpc => RefusalException.Invalid(rpc.Status.Detail),
        _ when Outage.Explains(error) =>
            new(StatusCodes.Status503ServiceUnavailable, "UpstreamFailure", "A part of Weir is not answering. Try again."),
        _ => null,
    };
}
