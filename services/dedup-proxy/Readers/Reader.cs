using System.Globalization;
using Weir.Shared.Ids;

namespace Weir.DedupProxy.Readers;

/// <summary>
/// One account on the upstream server, on all of its devices. Each reader has their own record of seen posts.
/// </summary>
/// <param name="AccountId">
/// The account's id on the server. It is null for a token that may not ask whose it is, which is a reader of its own.
/// </param>
/// <param name="Handle">The account's <c>name@server</c>.</param>
internal sealed record Reader(ReaderId Id, string? AccountId = null, string? Handle = null)
{
    public SeenPostId KeyOfPost(string uri) => new(KeyOf(uri));

    public EntryId KeyOfEntry(string id) => new(KeyOf(id));

    // The reader is part of every key, so two readers' records never meet.
    private long KeyOf(string name) => NameId.Of(string.Create(CultureInfo.InvariantCulture, $"{Id.Value} {name}"));
}
