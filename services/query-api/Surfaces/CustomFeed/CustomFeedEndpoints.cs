using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.Options;
using Weir.QueryApi.Access;
using Weir.Shared.Atproto;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.CustomFeed;

/// <summary>The routes that Bluesky calls on a feed generator, through which the rankings appear in its app.</summary>
internal static class CustomFeedEndpoints
{
    private const string GeneratorCollection = "app.bsky.feed.generator";
    private const string GetFeed = "app.bsky.feed.getFeed";
    private const string GetFeedSkeleton = "app.bsky.feed.getFeedSkeleton";
    private const string SendInteractions = "app.bsky.feed.sendInteractions";
    private const int DefaultLimit = 50;
    private const int MaxBodyBytes = 1 << 20;

    private static readonly JsonSerializerOptions WithoutNulls = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    public static IServiceCollection AddCustomFeed(this IServiceCollection services)
    {
        services.AddSettings<CustomFeedOptions>("CustomFeed");
        return services
            .AddSingleton<SigningKeys>()
            .AddSingleton<FeedVisitors>()
            .AddScoped<JoinOnFirstUse>()
            .AddScoped<Skeletons>();
    }

    public static WebApplication MapCustomFeed(this WebApplication app)
    {
        var routes = app.MapGroup("").AddEndpointFilter(AnswerErrorsInXrpcAsync).ExcludeFromDescription();
        routes.MapGet("/.well-known/did.json", GetDidDocument).LimitByAddress();
        routes.MapGet("/xrpc/app.bsky.feed.describeFeedGenerator", DescribeFeeds).LimitByAddress();
        routes.MapGet($"/xrpc/{GetFeedSkeleton}", GetSkeletonAsync);
        routes.MapPost($"/xrpc/{SendInteractions}", RecordInteractionsAsync)
            .WithMetadata(new RequestSizeLimitAttribute(MaxBodyBytes));
        return app;
    }

    private static IResult GetDidDocument(IOptions<CustomFeedOptions> options)
    {
        var service =
            new { id = "#bsky_fg", type = "BskyFeedGenerator", serviceEndpoint = $"https://{options.Value.Hostname}" };
        string[] contexts = ["https://www.w3.org/ns/did/v1"];
        return Results.Json(new Dictionary<string, object>
        {
            ["@context"] = contexts,
            ["id"] = options.Value.ServiceDid,
            ["service"] = new[] { service },
        });
    }

    private static IResult DescribeFeeds(IOptions<CustomFeedOptions> options)
    {
        var publisher = options.Value.Publisher ?? options.Value.ServiceDid;
        var feeds = Skeletons.FeedKeys.Select(
            key => new { uri = new AtUri(publisher, GeneratorCollection, key).ToString() });
        return Results.Json(new { did = options.Value.ServiceDid, feeds });
    }

    private static async Task<IResult> GetSkeletonAsync(
        string? feed, string? limit, string? cursor, HttpContext http, FeedVisitors visitors, Skeletons skeletons)
    {
        if (AtUri.Parse(feed) is not { Collection: GeneratorCollection, RecordKey: { } key }
            || !Skeletons.FeedKeys.Contains(key))
        {
            var known = string.Join(" and ", Skeletons.FeedKeys);
            throw new XrpcErrorException(
                StatusCodes.Status400BadRequest, "UnknownFeed", $"The feeds here are {known}.");
        }

        var size = DefaultLimit;
        if (limit is not null && !(int.TryParse(limit, out size) && size is >= 1 and <= Paging.MaxSize))
        {
            throw XrpcErrorException.Invalid($"limit must be from 1 to {Paging.MaxSize}.");
        }

        // The AppView forwards a token that the app made for the AppView's own getFeed.
        var visitor = await visitors.IdentifyAsync(http, [GetFeedSkeleton, GetFeed]);
        return Results.Json(await skeletons.ReadAsync(key, visitor, size, cursor, http.RequestAborted), WithoutNulls);
    }

    private static async Task<IResult> RecordInteractionsAsync(
        HttpRequest request, FeedVisitors visitors, Caller caller, SignalService.SignalServiceClient signals)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var visitor = await visitors.IdentifyAsync(request.HttpContext, [SendInteractions]);
        var did = visitor.Did
            ?? throw XrpcErrorException.Unauthorized("AuthenticationRequired", "Interactions need a service JWT.");

        using var body = await JsonDocument.ParseAsync(request.Body, cancellationToken: cancellation);
        var batch = new BatchRecordSignalsRequest { Requests = { Interactions.ToSignals(body.RootElement, did) } };

        // Nothing is kept about an account that is not a member.
        if (visitor.IsMember)
        {
            caller.BecomeMember(did);
            await signals.BatchRecordSignalsAsync(batch, caller.PassOn(cancellation));
        }

        return Results.Json(new { });
    }

    private static async ValueTask<object?> AnswerErrorsInXrpcAsync(
        EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        if (string.IsNullOrEmpty(context.HttpContext.RequestServices.Settings<CustomFeedOptions>().Hostname))
        {
            const string Message = "The custom feed is off. Set CustomFeed:Hostname.";
            return new XrpcErrorException(StatusCodes.Status404NotFound, "NotFound", Message).ToResult();
        }

        try
        {
            return await next(context);
        }
        catch (Exception error) when (XrpcErrorException.From(error) is { } refusal)
        {
            return refusal.ToResult();
        }
    }
}
