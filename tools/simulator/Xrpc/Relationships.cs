using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Xrpc;

/// <summary>Answers <c>getRelationships</c>, which tells of all four kinds of block without a login.</summary>
internal static class Relationships
{
    private const int MaxOthers = 30;

    public static IResult Get(BlueskyNetwork network, HttpRequest request)
    {
        var others = request.Query["others"];
        if (others.Count > MaxOthers)
        {
            return XrpcReply.Invalid($"Error: others must not have more than {MaxOthers} elements");
        }

        var actor = network.Find(request.Parameter("actor"));
        return XrpcReply.Ok(new JsonObject
        {
            ["actor"] = actor?.Did ?? request.Parameter("actor"),
            ["relationships"] = others.OfType<string>().Select(other => Describe(actor, other, network)).ToJsonArray(),
        });
    }

    private static JsonObject Describe(Account? actor, string name, BlueskyNetwork network)
    {
        if (actor is null || network.Find(name) is not { } other)
        {
            return new JsonObject
            {
                ["$type"] = "app.bsky.graph.defs#notFoundActor",
                ["actor"] = name,
                ["notFound"] = true,
            };
        }

        return new JsonObject
        {
            ["did"] = other.Did,
            ["blocking"] = actor.BlockOf(other)?.Uri,
            ["blockedBy"] = other.BlockOf(actor)?.Uri,
            ["blockingByList"] = actor.ListBlockOf(other)?.Uri,
            ["blockedByList"] = other.ListBlockOf(actor)?.Uri,
            ["$type"] = "app.bsky.graph.defs#relationship",
        }.WithoutNulls();
    }
}
