using System.CommandLine;
using Weir.Cli.Output;
using Weir.Shared.Atproto;

namespace Weir.Cli.CustomFeed;

/// <summary>Writes the records that make the custom feeds appear in Bluesky. It needs no running Weir, and keeps nothing.</summary>
internal sealed class PublishFeedCommand : Command
{
    private const string PasswordVariable = "WEIR_APP_PASSWORD";

    private static readonly (string Key, string Name, string Description)[] Feeds =
    [
        ("top-links", "Top links", "The links that your network is sharing, each of them once."),
        ("for-you", "For you", "Posts from your follows and theirs, ranked by what you engage with."),
    ];

    private readonly Argument<string> _handle = new("HANDLE") { Description = "The Bluesky account that publishes the feeds." };
    private readonly Option<string> _hostname = new("--hostname") { Description = "The server's CustomFeed:Hostname.", Required = true };
    private readonly Option<Uri?> _pds = Flags.Url("--pds", "Where the account signs in. https://bsky.social by default.");
    private readonly Option<bool> _offline = new("--offline") { Description = "Connect to loopback addresses only." };
    private readonly Option<bool> _json = Flags.Json();
    private readonly Terminal _terminal;

    public PublishFeedCommand(Terminal terminal)
        : base("publish-feed", $"Publish the custom feeds in Bluesky. Reads an app password from standard input or {PasswordVariable}.")
    {
        _terminal = terminal;
        Add(_handle);
        Array.ForEach<Option>([_hostname, _pds, _offline, _json], Add);
        SetAction(RunAsync);
    }

    private async Task<int> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        var actor = Actor.Parse(line.GetValue(_handle))
            ?? throw new CommandException($"'{line.GetValue(_handle)}' is not a handle or a DID.");
        var hostname = Actor.Parse(line.GetValue(_hostname)) is { } name && Syntax.IsHandle(name)
            ? name
            : throw new CommandException("--hostname must be a host name, such as weir.example.com, with no port.");

        using var pds = new PdsSession(line.GetValue(_pds) ?? new Uri("https://bsky.social"), line.GetValue(_offline));
        var password = await Secret.ReadAsync("Bluesky app password", PasswordVariable, cancellation);
        var publisher = await pds.SignInAsync(actor, password, cancellation);
        List<string> uris = [];
        try
        {
            foreach (var (key, displayName, description) in Feeds)
            {
                var (did, createdAt) = ($"did:web:{hostname}", DateTime.UtcNow);
                var record = new { did, displayName, description, acceptsInteractions = true, createdAt };
                uris.Add(await pds.PutRecordAsync("app.bsky.feed.generator", key, record, cancellation));
            }
        }
        finally
        {
            await pds.SignOutAsync();
        }

        if (line.GetValue(_json))
        {
            _terminal.Json(new { publisher, feeds = uris });
            return 0;
        }

        _terminal.Facts(Feeds.Select(feed => (feed.Name, $"https://bsky.app/profile/{publisher}/feed/{feed.Key}")));
        _terminal.Line($"Give query-api the settings CustomFeed__Hostname={hostname} and CustomFeed__Publisher={publisher}.");
        return 0;
    }
}
