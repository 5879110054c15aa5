using Microsoft.AspNetCore.WebUtilities;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.QueryApi.Web;

/// <summary>The addresses that pages link to.</summary>
internal static class Addresses
{
    /// <summary>The same page with some of its query changed. A null or empty value takes the name out.</summary>
    public static string With(string address, params (string Name, string? Value)[] changes)
    {
        var parts = address.Split('?', 2);
        var query = QueryHelpers.ParseQuery(parts.ElementAtOrDefault(1));
        foreach (var (name, value) in changes)
        {
            query[name] = value;
        }

        return QueryHelpers.AddQueryString(parts[0], query.Where(pair => !string.IsNullOrEmpty(pair.Value)));
    }

    /// <summary>The address if it is a path on this site, so that a form can never send a reader elsewhere.</summary>
    public static string Local(string? address) =>
        address is ['/', not ('/' or '\\'), ..] && address.All(c => c is > ' ' and <= '~') ? address : "/";

    /// <summary>Where an account or an item can be read on the web, if anywhere.</summary>
    public static string? OnTheWeb(string name) => name switch
    {
        _ when Syntax.IsDid(name) => $"https://bsky.app/profile/{name}",
        _ when AtUri.Parse(name) is { IsPost: true } post => $"https://bsky.app/profile/{post.Authority}/post/{post.RecordKey}",
        _ => OutsideText.HttpUrl(name),
    };
}
