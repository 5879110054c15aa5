using System.Text.Json;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Records;

internal static class XrpcReplies
{
    /// <summary>The list that a reply must have. Without it the reply is nonsense, which must not pass for an empty list.</summary>
    public static IEnumerable<JsonElement> RequiredItems(this JsonElement reply, string name) =>
        reply.Member(name).ValueKind == JsonValueKind.Array
            ? reply.Items(name)
            : throw new XrpcException($"The reply has no '{name}'.", isRefusal: false);
}
