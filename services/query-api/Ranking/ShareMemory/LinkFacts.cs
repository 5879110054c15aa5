using System.Runtime.InteropServices;

namespace Weir.QueryApi.Ranking.ShareMemory;

/// <summary>The <see cref="IndexedLink"/> of each link slot, and the slots that have a headline in common.</summary>
internal sealed class LinkFacts
{
    private readonly List<IndexedLink> _bySlot = [];

    /// <summary>Nearly every headline has one link, and is spared a list.</summary>
    private readonly Dictionary<long, int> _onlySlotByHeadline = [];

    private readonly Dictionary<long, List<int>> _slotsByHeadline = [];

    /// <summary>The slots of each headline that several links have.</summary>
    public Dictionary<long, List<int>>.ValueCollection SharedHeadlines => _slotsByHeadline.Values;

    public IndexedLink this[int slot] => slot < _bySlot.Count ? _bySlot[slot] : default;

    /// <summary>Returns the slots of all links with the same headline as this one, if there are several.</summary>
    public IReadOnlyList<int> WithHeadlineOf(int slot) =>
        _slotsByHeadline.GetValueOrDefault(this[slot].HeadlineKey) ?? [];

    public void Set(int slot, IndexedLink link)
    {
        if (slot >= _bySlot.Count)
        {
            CollectionsMarshal.SetCount(_bySlot, slot + 1);
        }

        var formerKey = _bySlot[slot].HeadlineKey;
        _bySlot[slot] = link;
        if (formerKey == link.HeadlineKey)
        {
            return;
        }

        if (!_onlySlotByHeadline.Remove(formerKey))
        {
            _slotsByHeadline.GetValueOrDefault(formerKey)?.Remove(slot);
        }

        if (_slotsByHeadline.TryGetValue(link.HeadlineKey, out var slots))
        {
            slots.Add(slot);
        }
        else if (_onlySlotByHeadline.Remove(link.HeadlineKey, out var other))
        {
            _slotsByHeadline.Add(link.HeadlineKey, [other, slot]);
        }
        else if (link.HeadlineKey != 0)
        {
            _onlySlotByHeadline.Add(link.HeadlineKey, slot);
        }
    }
}
