using Microsoft.AspNetCore.WebUtilities;
using Weir.Shared.Atproto;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Web;

/// <summary>Makes and checks the addresses that pages link to.</summary>
internal static class Addresses
{
    /// <summary>
    /// Returns the address with some of its query changed. A null or empty value removes the parameter.
    /// </summary>
    public static string With(string address, params (string Name, string? Value)[] changes)
    {
        var pathAndQuery = address.Split('?', 2);
        var query = QueryHelpers.ParseQuery(pathAndQuery.ElementAtOrDefault(1));
        foreach (var (name, value) in changes)
        {
            query[name] = value;
        }

        return QueryHelpers.AddQueryString(pathAndQuery[0], query.Where(pair => !string.IsNullOrEmpty(pair.Value)));
    }

    /// <summary>
    /// Returns the address if it is a path on this site, so that a form can never send a reader elsewhere.
    /// </summary>
    public static string Local(string? address)
    {
        // Browsers read "//host" and "/\host" as another site, and drop control characters before they look.
        var isPath = address is ['/', not ('/' or '\\'), ..] && address.All(character => character is > ' ' and <= '~');
        return isPath ? address! : "/";
    }

    /// <summary>Returns where a mention, a hashtag or a link in a post leads.</summary>
    public static string? Of(TextSpan span) => span.TargetCase switch
    {
        TextSpan.TargetOneofCase.Did => OnTheWeb(span.Did),
        TextSpan.TargetOneofCase.Tag => $"https://bsky.app/hashtag/{Uri.EscapeDataString(span.Tag)}",
        _ => OutsideText.HttpUrl(span.Url),
    };

    /// <summary>Returns where an account or an item can be read on the web, or null if it cannot.</summary>
    public static string? OnTheWeb(string name)
    {
        if (Syntax.IsDid(name))
        {
            return $"https://bsky.app/profile/{name}";
        }

        return AtUri.Parse(name) is { IsPost: true } post
            ? $"https://bsky.app/profile/{post.Authority}/post/{post.RecordKey}"
            : OutsideText.HttpUrl(name);
    }
}
