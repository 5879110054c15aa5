using Microsoft.AspNetCore.DataProtection.EntityFrameworkCore;
using Weir.QueryApi.Access;
using Weir.QueryApi.Access.Browsers;
using Weir.QueryApi.Access.OAuth;
using Weir.QueryApi.Imports.Mutes;
using Weir.QueryApi.Imports.Sources;
using Weir.QueryApi.Indexing.Accounts;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Moderation;
using Weir.QueryApi.Indexing.Posts;
using Weir.QueryApi.Indexing.Shares;
using Weir.QueryApi.Ranking.Snapshots;
using Weir.QueryApi.Surfaces.Atom;
using Weir.QueryApi.Surfaces.Notifications;
using Weir.QueryApi.Surfaces.Web.Reading;

namespace Weir.QueryApi;

/// <summary>The tables of query-api. Each entity stands in the folder of the module that writes it.</summary>
internal sealed class QueryDb(DbContextOptions<QueryDb> options) : ServiceDb(options), IDataProtectionKeyContext
{
    public DbSet<Token> Tokens => Set<Token>();

    public DbSet<Ticket> Tickets => Set<Ticket>();

    public DbSet<BrowserSession> BrowserSessions => Set<BrowserSession>();

    public DbSet<BlueskySession> BlueskySessions => Set<BlueskySession>();

    public DbSet<ClientKey> ClientKeys => Set<ClientKey>();

    public DbSet<MuteImport> MuteImports => Set<MuteImport>();

    public DbSet<StoredSource> Sources => Set<StoredSource>();

    public DbSet<SourceItem> SourceItems => Set<SourceItem>();

    public DbSet<Subscription> Subscriptions => Set<Subscription>();

    public DbSet<Account> Accounts => Set<Account>();

    public DbSet<Post> Posts => Set<Post>();

    public DbSet<StoredLink> Links => Set<StoredLink>();

    public DbSet<StoredPage> Pages => Set<StoredPage>();

    public DbSet<PostCard> PostCards => Set<PostCard>();

    public DbSet<MemberCard> MemberCards => Set<MemberCard>();

    public DbSet<BlueskyBlock> BlueskyBlocks => Set<BlueskyBlock>();

    public DbSet<Share> Shares => Set<Share>();

    public DbSet<ShareChange> ShareChanges => Set<ShareChange>();

    public DbSet<PageSnapshot> PageSnapshots => Set<PageSnapshot>();

    public DbSet<DigestSchedule> DigestSchedules => Set<DigestSchedule>();

    public DbSet<AlertRule> AlertRules => Set<AlertRule>();

    public DbSet<Alert> Alerts => Set<Alert>();

    public DbSet<DigestedLink> DigestedLinks => Set<DigestedLink>();

    public DbSet<Destination> Destinations => Set<Destination>();

    public DbSet<Delivery> Deliveries => Set<Delivery>();

    public DbSet<ReadingHabit> ReadingHabits => Set<ReadingHabit>();

    /// <summary>The keys with which ASP.NET Core protects the anti-forgery values of forms.</summary>
    public DbSet<DataProtectionKey> DataProtectionKeys => Set<DataProtectionKey>();

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        base.OnModelCreating(modelBuilder);
        modelBuilder.ApplyConfigurationsFromAssembly(typeof(QueryDb).Assembly);
    }
}
