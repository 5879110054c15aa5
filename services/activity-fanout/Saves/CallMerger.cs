using Grpc.Core;
using Weir.ActivityFanout.Activities;
using Weir.Shared.Rpc;

namespace Weir.ActivityFanout.Saves;

/// <summary>Merges calls, one after another, into the activities that are stored and into each other.</summary>
/// <param name="stored">The stored groups of additions under the calls' keys.</param>
/// <param name="earlier">The stored additions that have the id of one of the calls.</param>
internal sealed class CallMerger(List<List<Addition>> stored, List<Addition> earlier)
{
    private readonly Dictionary<ActivityId, Addition> _byId = earlier.ToDictionary(addition => addition.Id);

    private readonly Dictionary<SaveKey, List<List<Addition>>> _groups =
        stored.GroupBy(group => group[0].Key).ToDictionary(ofKey => ofKey.Key, ofKey => ofKey.ToList());

    /// <summary>Tells whether the call's request id has been used, and throws if it cannot be answered again.</summary>
    public bool IsRetry(Addition call)
    {
        if (!_byId.TryGetValue(call.Id, out var first))
        {
            return false;
        }

        if (first.Key != call.Key)
        {
            throw RpcErrors.Of(StatusCode.AlreadyExists, "This request_id was used for another item.");
        }

        if (first.IsRemoved)
        {
            throw RpcErrors.NotFound("The activity that this request_id made has since been removed.");
        }

        return true;
    }

    /// <summary>Returns the call as it is to be stored.</summary>
    public Addition Add(Addition call)
    {
        var groups = _groups.GetValueOrDefault(call.Key, []);
        var addition = MergeRule.JoinNearby(call, groups);
        _groups[call.Key] = MergeRule.Group(groups.SelectMany(group => group).Append(addition));
        _byId[call.Id] = addition;
        return addition;
    }

    public ActivityRow ActivityOf(Addition call) =>
        MergeRule.ActivityOf(_groups[call.Key].Single(group => group.Exists(addition => addition.Id == call.Id)));
}
