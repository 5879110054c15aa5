using System.Net;

namespace Weir.Simulator.OAuth;

/// <summary>The page on which an account allows a client in. It asks for no password.</summary>
internal static class ConsentPage
{
    public static IResult For(Session session) => Results.Content(
        $"""
        <!doctype html>
        <html lang="en">
        <meta name="viewport" content="width=device-width">
        <meta name="color-scheme" content="light dark">
        <title>Sign in · Simulated Bluesky</title>
        <body style="max-width:26rem;margin:4rem auto;padding:1rem;font:1rem/1.5 system-ui">
        <h1>Simulated Bluesky</h1>
        <p>Weir would like to know that you are <strong>@{WebUtility.HtmlEncode(session.Account.Handle)}</strong>,
        and to read your mutes and preferences. A real server would ask for your password here.</p>
        <form method="post">
        <button name="answer" value="allow">Authorize</button> <button name="answer" value="deny">Deny</button>
        </form>
        """,
        "text/html; charset=utf-8");
}
