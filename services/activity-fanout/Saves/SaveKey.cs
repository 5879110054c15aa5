using Weir.Shared.Ids;

namespace Weir.ActivityFanout.Saves;

/// <summary>An actor and an item. Only additions with the same key can merge into one activity.</summary>
internal readonly record struct SaveKey(AccountId ActorId, ItemId ItemId);
