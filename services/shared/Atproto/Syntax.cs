using System.Diagnostics.CodeAnalysis;
using System.Text.RegularExpressions;

namespace Weir.Shared.Atproto;

/// <summary>The syntax of atproto's identifiers.</summary>
public static partial class Syntax
{
    /// <summary>What the AppView shows for a handle that it could not verify.</summary>
    public const string InvalidHandle = "handle.invalid";

    private const string Label = "[a-zA-Z0-9]([a-zA-Z0-9-]{0,61}[a-zA-Z0-9])?";
    private const string TopLabel = "[a-zA-Z]([a-zA-Z0-9-]{0,61}[a-zA-Z0-9])?";

    public static bool IsDid([NotNullWhen(true)] string? text) => text is { Length: <= 2048 } && Did().IsMatch(text);

    /// <summary>An app's own accounts may use any DID method. atproto has two.</summary>
    public static bool IsOnBluesky(string did) =>
        did.StartsWith("did:plc:", StringComparison.Ordinal) || did.StartsWith("did:web:", StringComparison.Ordinal);

    public static bool IsHandle([NotNullWhen(true)] string? text) =>
        text is { Length: <= 253 } && Handle().IsMatch(text);

    public static bool IsNsid([NotNullWhen(true)] string? text) => text is { Length: <= 317 } && Nsid().IsMatch(text);

    public static bool IsRecordKey([NotNullWhen(true)] string? text) =>
        text is not (null or "." or "..") && RecordKey().IsMatch(text);

    public static bool IsTid([NotNullWhen(true)] string? text) => text is not null && Tid().IsMatch(text);

    [GeneratedRegex(@"^did:[a-z]+:[a-zA-Z0-9._:%-]*[a-zA-Z0-9._-]\z")]
    private static partial Regex Did();

    [GeneratedRegex($@"^({Label}\.)+{TopLabel}\z", RegexOptions.ExplicitCapture)]
    private static partial Regex Handle();

    [GeneratedRegex($@"^{TopLabel}(\.{Label})+\.[a-zA-Z][a-zA-Z0-9]{{0,62}}\z", RegexOptions.ExplicitCapture)]
    private static partial Regex Nsid();

    [GeneratedRegex(@"^[a-zA-Z0-9._:~-]{1,512}\z")]
    private static partial Regex RecordKey();

    [GeneratedRegex(@"^[2-7a-j][2-7a-z]{12}\z")]
    private static partial Regex Tid();
}
