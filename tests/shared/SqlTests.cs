using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore;
using Weir.Contracts;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Storage;

namespace Weir.Shared.Tests;

/// <summary>Typed ids, bulk rows and composed SQL, on a real PostgreSQL.</summary>
internal sealed class SqlTests
{
    private static readonly Note Full = new()
    {
        Id = PostId.Of("at://did:plc:a/app.bsky.feed.post/1"),
        AuthorId = AccountId.Of("did:plc:a"),
        Restrictions = Restrictions.Adult | Restrictions.Hidden,
        LinkIds = [new LinkId(long.MinValue), new LinkId(7)],
        Tags = ["a,b", "\"quoted\"", @"back\slash", "{0}", "NULL", ""],
        Position = 3,
        Card = new Card("Title", null, "https://example.com/a.png"),
    };

    private static readonly Note Bare = new() { Id = new PostId(-1) };

    private TestEnvironment _environment = null!;

    [OneTimeSetUp]
    public async Task StoreTwoRows()
    {
        _environment = await TestEnvironment.CreateAsync();
        await using var db = Open();
        await db.ExecuteAsync(SqlText.Raw(db.Database.GenerateCreateScript()), default);
        var rows = BulkRows.Of([Full, Bare]);
        await db.ExecuteAsync($"INSERT INTO notes ({rows.Columns}) SELECT * FROM {rows} AS incoming", default);
    }

    [OneTimeTearDown]
    public async Task DropThem() => await _environment.DisposeAsync();

    [Test]
    public async Task RowsWrittenInBulkAreReadBackWhole()
    {
        await using var db = Open();
        PostId[] ids = [Full.Id, Bare.Id];

        var notes = await db.Notes.AsNoTracking().Where(note => ids.Contains(note.Id)).OrderBy(note => note.Position).ToListAsync();

        Assert.That(notes, Is.EqualTo(new[] { Bare, Full }).UsingPropertiesComparer());
    }

    [Test]
    public async Task RawSqlTakesAndReturnsTypedIds()
    {
        await using var db = Open();
        FormattableString condition = $"author_id = {Full.AuthorId} AND restrictions = {Full.Restrictions}";

        var row = await db.QuerySingleAsync<Summary>($"SELECT id, author_id, link_ids FROM notes WHERE {condition}", default);
        var ids = await db.QueryAsync<PostId>($"SELECT id FROM notes WHERE {condition} OR id = {(PostId?)null}", default);

        Assert.That(row, Is.EqualTo(new Summary(Full.Id, Full.AuthorId, Full.LinkIds!)).UsingPropertiesComparer());
        Assert.That(ids, Is.EqualTo(new[] { Full.Id }));
    }

    [Test]
    public async Task IndexesArePreferredForOneStatementAndNoLonger()
    {
        await using var db = Open();
        await db.Database.OpenConnectionAsync();
        FormattableString setting = $"SELECT current_setting('enable_seqscan')";

        Assert.That(await db.QuerySingleAsync<string>(SqlText.PreferIndexes(setting), default), Is.EqualTo("off"));
        Assert.That(await db.QuerySingleAsync<string>(setting, default), Is.EqualTo("on"));
    }

    [Test]
    public async Task TheLaterRevisionWinsInSqlAsItDoesInCode()
    {
        await using var db = Open();
        RecordVersion[] oldestFirst = [new("", false), new("", true), new("B", false), new("B", true), new("a", false), new("a2", false)];
        var rows = BulkRows.Of(oldestFirst.Select((version, age) => new { version.Revision, version.IsDeleted, Age = age }));

        var inSql = await db.QueryAsync<bool>(
            $"SELECT {RecordVersion.SupersedesSql("a", "b")} FROM {rows} a, {rows} b ORDER BY a.age, b.age", default);

        var pairs = oldestFirst.Index().SelectMany(_ => oldestFirst.Index(), (a, b) => (A: a, B: b)).ToList();
        Assert.That(
            pairs.Select(pair => pair.A.Item.Supersedes(pair.B.Item)), Is.EqualTo(pairs.Select(pair => pair.A.Index > pair.B.Index)));
        Assert.That(inSql, Is.EqualTo(pairs.Select(pair => pair.A.Index > pair.B.Index)));
    }

    private NotesDb Open() => new(new DbContextOptionsBuilder<NotesDb>()
        .UseNpgsql($"{_environment.Postgres(ServiceNames.QueryApi)};Search Path=query_api")
        .UseWeirConventions()
        .Options);

    private sealed record Summary(PostId Id, AccountId? AuthorId, LinkId[] LinkIds);

    private sealed class Note
    {
        public PostId Id { get; init; }

        public AccountId? AuthorId { get; init; }

        public Restrictions Restrictions { get; init; }

        public LinkId[]? LinkIds { get; init; }

        public string[] Tags { get; init; } = [];

        [Column("place")]
        public int Position { get; init; }

        public Card Card { get; init; } = Card.Empty;
    }

    private sealed class NotesDb(DbContextOptions options) : ServiceDb(options)
    {
        public DbSet<Note> Notes => Set<Note>();

        protected override void OnModelCreating(ModelBuilder modelBuilder) =>
            Card.MapColumns(modelBuilder.Entity<Note>(), note => note.Card);
    }
}
