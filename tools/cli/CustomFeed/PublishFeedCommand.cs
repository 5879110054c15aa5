using System.CommandLine;
using Weir.Cli.Output;
using Weir.Shared.Atproto;

namespace Weir.Cli.CustomFeed;

/// <summary>
/// <c>weir publish-feed</c> writes the records that make the custom feeds appear in Bluesky. It
/// needs no running Weir, and stores nothing.
/// </summary>
internal sealed class PublishFeedCommand : Command
{
    private const string PasswordVariable = "WEIR_APP_PASSWORD";
    private const string Help =
        $"Publish the custom feeds in Bluesky. Reads an app password from standard input or {PasswordVariable}.";

    private static readonly Uri DefaultPds = new("https://bsky.social");

    private static readonly Feed[] Feeds =
    [
        new Feed("top-links", "Top links", "The links that your network is sharing, each of them once."),
        new Feed("for-you", "For you", "Posts from your follows and theirs, ranked by what you engage with."),
    ];

    private readonly Argument<string> _handle =
        new("HANDLE") { Description = "The Bluesky account that publishes the feeds." };
    private readonly Option<string> _hostname =
        new("--hostname") { Description = "The server's CustomFeed:Hostname.", Required = true };
    private readonly Option<Uri?> _pds =
        CommandOptions.Url("--pds", "Where the account signs in. https://bsky.social by default.");
    private readonly Option<bool> _offline = CommandOptions.Offline();
    private readonly Option<bool> _json = CommandOptions.Json();
    private readonly Terminal _terminal;

    public PublishFeedCommand(Terminal terminal)
        : base("publish-feed", Help)
    {
        _terminal = terminal;
        this.AddAll(_handle, _hostname, _pds, _offline, _json);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult input, CancellationToken cancellation)
    {
        var actor = Actor.Parse(input.GetValue(_handle))
            ?? throw new CommandException($"'{input.GetValue(_handle)}' is not a handle or a DID.");

        // A host name has the same syntax as a handle.
        var hostname = Actor.Parse(input.GetValue(_hostname));
        if (hostname is null || !Syntax.IsHandle(hostname))
        {
            throw new CommandException("--hostname must be a host name, such as weir.example.com, with no port.");
        }

        using var pds = new PdsSession(input.GetValue(_pds) ?? DefaultPds, input.GetValue(_offline));
        var password = await SecretInput.ReadAsync("Bluesky app password", PasswordVariable, cancellation);
        var publisher = await pds.SignInAsync(actor, password, cancellation);
        var uris = new List<string>();
        try
        {
            foreach (var feed in Feeds)
            {
                uris.Add(await PublishAsync(pds, feed, hostname, cancellation));
            }
        }
        finally
        {
            await pds.SignOutAsync();
        }

        if (input.GetValue(_json))
        {
            _terminal.Json(new { publisher, feeds = uris });
            return;
        }

        _terminal.Fields([.. Feeds.Select(feed => (feed.Name, feed.PageUrl(publisher)))]);
        _terminal.Line(
            $"Give query-api the settings CustomFeed__Hostname={hostname} and CustomFeed__Publisher={publisher}.");
    }

    private static Task<string> PublishAsync(PdsSession pds, Feed feed, string hostname, CancellationToken cancellation)
    {
        var record = new
        {
            did = $"did:web:{hostname}",
            displayName = feed.Name,
            description = feed.Description,
            acceptsInteractions = true,
            createdAt = DateTime.UtcNow,
        };
        return pds.PutRecordAsync("app.bsky.feed.generator", feed.RecordKey, record, cancellation);
    }

    private sealed record Feed(string RecordKey, string Name, string Description)
    {
        public string PageUrl(string publisher) => $"https://bsky.app/profile/{publisher}/feed/{RecordKey}";
    }
}
