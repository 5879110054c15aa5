using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Web.Reading;

/// <summary>Tells the cards of one page what the reader has saved and opened, and what is new to them.</summary>
internal sealed class ReadingMarks(PageContext page, ViewerStore viewers)
{
    private IdSet<ItemId> _saved;
    private IdSet<ItemId> _opened;

    /// <summary>When the reader's last visit to the front page ended. Other pages leave this null.</summary>
    public DateTimeOffset? LastVisitAt { get; set; }

    public async Task LoadAsync()
    {
        var viewer = await viewers.OpenAsync(page.Member);
        _saved = viewer.Saved;
        _opened = (await viewers.InterestsOfAsync(viewer)).Seen;
    }

    public bool IsSaved(string item) => _saved.Contains(ItemId.Of(item));

    /// <summary>Saving marks an item as seen too, but what is saved is still to be read.</summary>
    public bool IsOpened(ItemId item) => _opened.Contains(item) && !_saved.Contains(item);

    public bool IsOpened(Link link) => link.AlsoAt.Append(link).Any(one => IsOpened(ItemId.Of(one.CanonicalUrl)));

    public bool IsNew(DateTimeOffset? firstSharedAt) => firstSharedAt > LastVisitAt;

    public bool IsNew(Link link) => IsNew(link.FirstSharedAt?.ToDateTimeOffset());
}
