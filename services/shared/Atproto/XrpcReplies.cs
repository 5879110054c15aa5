using System.Text.Json;
using Weir.Shared.Text;

namespace Weir.Shared.Atproto;

/// <summary>Reads the required parts of a reply from the AppView or a PDS.</summary>
public static class XrpcReplies
{
    /// <summary>
    /// Returns the items of an array that the reply must have. If it is missing, this throws,
    /// so that a broken reply is retried and not mistaken for an empty list.
    /// </summary>
    public static IEnumerable<JsonElement> RequiredItems(this JsonElement reply, string name)
    {
        if (reply.Member(name).ValueKind != JsonValueKind.Array)
        {
            throw new XrpcException($"The reply has no '{name}'.", isRefusal: false);
        }

        return reply.Items(name);
    }
}
