using System.Security.Cryptography;
using System.Text;
using Weir.Contracts;
using Weir.Shared.Ids;

namespace Weir.Releases.Tests.Freezing;

/// <summary>
/// Invents a value that suits the type and the name of a field or a column, so that a new one is filled with no change here. The same
/// question always gets the same answer. Each variant is another post by another account.
/// </summary>
/// <param name="subject">What an <c>id</c> names: <c>did</c>, <c>url</c> or <c>uri</c>.</param>
internal sealed class Samples(int variant, string subject = "uri")
{
    private static readonly string[] People = ["wren", "zoe", "amir", "noor", "ilse", "tomas"];
    private static readonly DateTimeOffset Start = new DateTimeOffset(2026, 10, 5, 9, 30, 0, TimeSpan.Zero).AddMicroseconds(123_456);

    private string Person => People[variant % People.Length];

    private string Did => $"did:plc:{Person.PadRight(24, 'a')}";

    private string Post => $"at://{Did}/app.bsky.feed.post/3m2ke6kg3wk{variant + 22}";

    private string Url => $"https://example.com/2026/{Person}-and-the-weir";

    private Samples Next => new(variant + 1, subject);

    /// <param name="name">In snake_case.</param>
    public object Of(Type type, string name)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(name));
        return (Nullable.GetUnderlyingType(type) ?? type) switch
        {
            { IsEnum: true } kind => Enum.GetValues(kind).GetValue(variant % Enum.GetValues(kind).Length)!,
            var t when t == typeof(string) => Text(name),
            var t when t == typeof(bool) => (hash[0] + variant) % 2 == 0,
            var t when t == typeof(long) || t.IsAssignableTo(typeof(ITypedId)) => Key(name) ?? 1000 + hash[0] + variant,
            var t when t == typeof(int) || t == typeof(short) || t == typeof(ulong) => 1 + (hash[0] % 20) + variant,
            var t when t == typeof(double) || t == typeof(float) => 0.05 + (hash[0] / 512.0) + (variant / 16.0),
            var t when t == typeof(DateTimeOffset) => Start.AddHours(variant).AddSeconds(hash[0]),
            var t when t == typeof(DateOnly) => DateOnly.FromDateTime(Start.UtcDateTime).AddDays(variant),
            var t when t == typeof(TimeSpan) => TimeSpan.FromHours(24 + variant),
            var t when t == typeof(Guid) => new Guid($"0199b3a0-5c1e-7d42-9f3b-{variant + 1:D12}"),
            var t when t == typeof(byte[]) => SHA256.HashData(Encoding.UTF8.GetBytes(Post + name)),
            _ => throw new NotSupportedException($"{nameof(Samples)} cannot yet invent a {type} for {name}."),
        };
    }

    /// <summary>The items of a list.</summary>
    public object[] Two(Type type, string name) => [Of(type, name), Next.Of(type, name)];

    private long? Key(string name) => name switch
    {
        "id" => NameId.Of(Text(subject)),
        "followed" or "timelines" or "entry" or "boosted" => NameId.Of(Next.Text(name)),
        _ when name.Split('_') is [.. var words, "id" or "ids"] => NameId.Of(Text(string.Join('_', words))),
        _ => null,
    };

    private string Text(string name) => name switch
    {
        "did" or "dids" or "account" or "actor" or "author" or "creator" or "member" or "viewer" or "follower" or "from" or "from_name"
            => Did,
        "target" or "to" or "to_name" or "followed" or "via" or "subject_actor" or "quoted_creator" => Next.Did,
        "uri" or "item" or "post" or "name" => Post,
        "subject" or "reply_to" => Next.Post,
        "card" => $"at://{Did}/network.cosmik.card/3m2ke6kg3wc{variant + 22}",
        "collection" or "collections" => $"at://{Did}/network.cosmik.collection/3m2ke6kg3wd{variant + 22}",
        "url" or "canonical_url" or "link" => Url,
        "image_url" or "avatar_url" => $"https://cdn.example.com/{Person}/{name[..^4]}.jpg",
        "sharer" => $"https://social.example/@{Person}",
        "host" or "connected_to" => $"wss://jetstream{variant + 1}.example",
        "site" or "sites" or "domain" => "example.com",
        "handle" => $"{Person}.example.com",
        "display_name" => $"Zoë O’Brien-{Person} 🐋",
        "title" or "words" or "rule" => $"The weir at {Person}'s mill",
        "text" or "description" or "problem" => $"Worth reading, says {Person}: 堰の話 & <b>\"more\"</b> \\ 🐋",
        "language" or "languages" => variant % 2 == 0 ? "en" : "pt",
        "labels" => variant % 2 == 0 ? "!no-unauthenticated" : "graphic-media",
        "revision" or "record_key" => $"3m2ke6kg3wk{variant + 22}",
        "cursor" => $"{Start.AddHours(variant):yyyy-MM-dd'T'HH:mm:ss.fff'Z'}",
        "trace" => $"00-4bf92f3577b34da6a3ce929d0e0e47{variant + 10}-00f067aa0ba902b7-01",
        "owner" => ServiceNames.All[variant % ServiceNames.All.Count],
        "time_zone" => "Europe/Lisbon",
        "metadata" => """{"note":"met at the mill"}""",
        "source" => "bluesky",
        "url_type" => "article",
        "tables" => variant % 2 == 0 ? "posts" : "shares",
        _ => $"{name}-{variant + 1}",
    };
}
