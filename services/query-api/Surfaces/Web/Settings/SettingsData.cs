using Weir.QueryApi.Access.Browsers;
using Weir.QueryApi.Access.OAuth;
using Weir.QueryApi.Imports.Mutes;
using Weir.QueryApi.Imports.Sources;
using Weir.QueryApi.Ranking.Links;
using Weir.QueryApi.Ranking.Viewers;
using Weir.QueryApi.Surfaces.Atom;
using Weir.QueryApi.Surfaces.Notifications;
using Weir.Shared.Atproto;
using Weir.Shared.Rpc;
using Weir.Shared.Visibility;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Web.Settings;

/// <summary>
/// All that the panels of the settings page show. Components render side by side and share one database context, so
/// it is loaded before they do.
/// </summary>
internal sealed class SettingsData(
    PageContext page,
    SealedCookies cookies,
    FeedSettings feeds,
    Subscriptions subscriptions,
    Destinations destinations,
    BrowserSessions browsers,
    BlueskySessions sessions,
    MuteImports imports,
    LinkCards cards,
    Audiences audiences,
    ProfileDirectory profiles,
    RelationshipService.RelationshipServiceClient edges)
{
    private const int NamedImportedAccounts = 100;

    public List<ExclusionList> Exclusions { get; } = [];

    public DigestSchedule Digest { get; private set; } = null!;

    public List<AlertRule> Rules { get; private set; } = [];

    public List<Source> Sources { get; private set; } = [];

    public List<Destination> Destinations { get; private set; } = [];

    public List<BrowserSession> Browsers { get; private set; } = [];

    public BlueskySession? Session { get; private set; }

    public MuteImport? Import { get; private set; }

    public List<Source> MutedLists { get; private set; } = [];

    public List<Profile> ImportedAccounts { get; private set; } = [];

    public NewSecret? Secret { get; private set; }

    /// <summary>The form that was just refused, by the last part of its address, and why.</summary>
    public (string Form, string Reason)? Refusal { get; set; }

    public async Task LoadAsync(CancellationToken cancellation)
    {
        var member = page.Member;
        var audience = await audiences.OpenAsync(page.Reader, Surface.Graph, cancellation);
        foreach (var action in ReaderAction.All.Where(action => action.Kind != RelationshipKind.Saved))
        {
            Exclusions.Add(await ListAsync(action, audience, cancellation));
        }

        Digest = await feeds.DigestAsync(member, cancellation);
        Rules = await feeds.RulesAsync(member, cancellation);
        Sources = await subscriptions.ListAsync(member, cancellation);
        Destinations = await destinations.ListAsync(member, cancellation);
        Browsers = await browsers.ListAsync(member, cancellation);
        Session = await sessions.FindAsync(member, cancellation);
        Import = await imports.FindAsync(member, cancellation);
        MutedLists = await subscriptions.ListAsync(member, cancellation, mutes: true);
        var muted = (Import?.Accounts ?? []).Take(NamedImportedAccounts);
        ImportedAccounts = [.. (await profiles.GetAsync(muted, cancellation)).Values];

        var secret = page.Query.ContainsKey("shown") ? cookies.Read<NewSecret>(NewSecret.Cookie) : null;
        Secret = secret?.Member == member ? secret : null;
    }

    /// <summary>Returns what the member typed into a field of a form, if that form was refused.</summary>
    public string? Typed(string form, string field) => Refusal?.Form == form ? page.Posted(field) : null;

    private async Task<ExclusionList> ListAsync(ReaderAction action, Audience audience, CancellationToken cancellation)
    {
        var request = new ListRelationshipsRequest
        {
            Kind = action.Kind,
            From = page.Member,
            PageSize = Paging.MaxSize,
            PageToken = page.Query[action.Key].ToString(),
        };
        var response = await edges.ListRelationshipsAsync(request, cancellationToken: cancellation);
        var targets = response.Relationships.OrderByDescending(edge => edge.UpdatedAt).Select(edge => edge.To).ToList();

        var accounts = await profiles.GetAsync(targets.Where(Syntax.IsDid), cancellation);
        var links = await cards.FindAsync(targets, audience, cancellation);
        return new ExclusionList(
            action, targets.ConvertAll(target => (target, LabelOf(target))), response.NextPageToken);

        string LabelOf(string target) => accounts.TryGetValue(target, out var account)
            ? Words.Handle(account)
            : links.GetValueOrDefault(target)?.Card.Title ?? target;
    }
}
