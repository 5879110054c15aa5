using System.Net;
using System.Text.RegularExpressions;
using Weir.Simulator.Bluesky;

namespace Weir.Readers.Tests;

/// <summary>A page as a visitor got it, after any redirects.</summary>
internal sealed record Answer(int Status, string Html, Uri Url)
{
    public string Text => WebUtility.HtmlDecode(Regex.Replace(Regex.Replace(Html, "<[^>]*>", " "), @"\s+", " "));

    /// <summary>The first address that the page offers to copy.</summary>
    public string Secret => WebUtility.HtmlDecode(Regex.Match(Html, @"<input value=""([^""]+)"" readonly").Groups[1].Value);

    public string ValueOf(string field) => Regex.Match(Html, $@"name=""{field}"" value=""([^""]*)""").Groups[1].Value;
}

/// <summary>
/// Uses the pages as a browser without JavaScript does. It also stands in for the HTTPS proxy in front of
/// <c>weir.example</c>, by sending that site's requests to the replica.
/// </summary>
internal sealed class Visitor(ServiceHost replica)
{
    private readonly Dictionary<string, string> _cookies = [];

    public static async Task<Visitor> OfAsync(Member member)
    {
        var visitor = new Visitor(ReaderRig.Api);
        await visitor.GetAsync(member.SignInUrl);
        return visitor;
    }

    public Task<Answer> GetAsync(string address) => SendAsync(address, form: null);

    public Task<Answer> PostAsync(string address, params (string, string)[] fields) => SendAsync(address, fields);

    /// <summary>Sends a form, with the proof of the page that has it.</summary>
    public async Task<Answer> SubmitAsync(string page, string address, params (string, string)[] fields) =>
        await PostAsync(address, [.. fields, ("proof", (await GetAsync(page)).ValueOf("proof"))]);

    public Task<Answer> ChangeAsync(string change, params (string, string)[] fields) =>
        SubmitAsync("/settings", $"/settings/{change}", fields);

    /// <summary>Returns the consent page, or the form again with a problem.</summary>
    public Task<Answer> BeginSignInAsync(string typed, string invitationUrl = "") =>
        SubmitAsync("/join", "/signin", ("handle", typed), ("invitation", invitationUrl.Split("invitation=")[^1]));

    public async Task<Answer> SignInAsync(Account account, string invitationUrl = "", string answer = "allow") =>
        await PostAsync((await BeginSignInAsync(account.Handle, invitationUrl)).Url.AbsoluteUri, ("answer", answer));

    private async Task<Answer> SendAsync(string address, (string Name, string Value)[]? form)
    {
        var url = new Uri(replica.Http.BaseAddress!, address);
        var isWeir = !url.Host.EndsWith(".localhost", StringComparison.Ordinal);
        var port = isWeir ? replica.Http.BaseAddress!.Port : url.Port;
        using var request = new HttpRequestMessage(
            form is null ? HttpMethod.Get : HttpMethod.Post, $"http://127.0.0.1:{port}{url.PathAndQuery}");
        request.Content = form is null ? null : new FormUrlEncodedContent(form.ToDictionary());
        request.Headers.Host = isWeir ? null : url.Authority;
        if (isWeir && _cookies.Count > 0)
        {
            request.Headers.Add("Cookie", string.Join("; ", _cookies.Values));
        }

        using var reply = await replica.Http.SendAsync(request);
        foreach (var cookie in reply.Headers.TryGetValues("Set-Cookie", out var set) ? set : [])
        {
            var pair = cookie.Split(';')[0];
            _cookies[pair.Split('=')[0]] = pair;
            if (pair.EndsWith('='))
            {
                _cookies.Remove(pair[..^1]);
            }
        }

        return reply.Headers.Location is { } next
            ? await GetAsync(new Uri(url, next).AbsoluteUri)
            : new Answer((int)reply.StatusCode, await reply.Content.ReadAsStringAsync(), url);
    }
}
