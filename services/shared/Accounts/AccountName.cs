using System.Diagnostics.CodeAnalysis;
using Weir.Shared.Atproto;

namespace Weir.Shared.Accounts;

/// <summary>An account is named by a DID or, if it is an app's own, by <c>user:</c> and the app's id for it.</summary>
public static class AccountName
{
    public const string AppPrefix = "user:";
    public const int MaxLength = 2048;

    public static bool IsValid([NotNullWhen(true)] string? text) => Syntax.IsDid(text) || IsAppUser(text);

    /// <summary>The app's id is any text without control characters, and without space at either end.</summary>
    public static bool IsAppUser([NotNullWhen(true)] string? text) =>
        text is { Length: <= MaxLength }
        && text.StartsWith(AppPrefix, StringComparison.Ordinal)
        && text.Length > AppPrefix.Length
        && !char.IsWhiteSpace(text[AppPrefix.Length])
        && !char.IsWhiteSpace(text[^1])
        && !text.Any(char.IsControl);

    /// <summary>
    /// Joins an account's name and a key of its own, such as a request id, into a key that no other account can make.
    /// </summary>
    public static string Qualify(string account, string key)
    {
        // A DID has no spaces, but an app's id may. It cannot have a tab.
        var separator = account.StartsWith(AppPrefix, StringComparison.Ordinal) ? '\t' : ' ';
        return $"{account}{separator}{key}";
    }
}
