using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;
using Weir.QueryApi.Access;
using Weir.QueryApi.Access.OAuth;
using Weir.Servers;
using Weir.Servers.Processes;
using static Weir.Readers.Tests.ReaderRig;

namespace Weir.Readers.Tests;

/// <summary>Signs in, in Chromium, at Bluesky's own PDS. It passes the calls for mutes on to the simulator.</summary>
[Explicit("Needs Node.js 22.19 or later on the PATH, and installs 370 MB from npm.")]
internal sealed class RealPdsTests
{
    private const string Handle = "wilhelmina.test";
    private const string Password = "a password for one test";

    private readonly Uri _pds = new($"http://localhost:{FreePorts.Next()}");
    private readonly Uri _plc = new($"http://127.0.0.1:{FreePorts.Next()}");

    [Test]
    public async Task AMemberSignsInHasTheirMutesImportedAndLeaves()
    {
        using var scratch = new ScratchFolder();
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = _pds };
        var server = await StartAsync(scratch.Path, http);
        try
        {
            var did = await CreateAccountAsync(http);
            var (account, bore) = (World.Bluesky.CreateAccount(Handle, did), World.Bluesky.CreateAccount());
            account.Private = new() { MutedAccounts = [bore] };
            await AddMemberAsync(account);
            await using var replica = await StartReplicaAsync($"Bluesky:Plc={_plc}");
            await using var browser = await Browser.StartAsync();
            var page = await browser.OpenAsync();

            await page.GotoAsync(replica.Http.BaseAddress!.AbsoluteUri);
            await page.GetByLabel("Your Bluesky handle").FillAsync(Handle);
            await PressAsync("Sign in with Bluesky");
            await page.Locator("input[type=password]").FillAsync(Password);
            await PressAsync("Sign in");
            await PressAsync("Authorize");
            await page.WaitForURLAsync($"{replica.Http.BaseAddress}**");
            Assert.That(await page.InnerTextAsync("body"), Does.Contain($"@{Handle}"));

            await ImportAgainAsync(did);
            await page.GotoAsync($"{replica.Http.BaseAddress}settings");
            Assert.That(
                await page.GetByLabel("Imported from Bluesky").InnerTextAsync(),
                Does.Contain("horoscope").And.Contain("1 muted account").And.Not.Contain("failed"));

            await MakeTheTokenDueAsync(did);
            await ImportAgainAsync(did);
            Assert.That(
                await Stores.QueryAsync<string>("SELECT coalesce(problem, '') FROM query_api.bluesky_sessions WHERE member = $1", did),
                Is.EqualTo(new[] { "" }));

            var grant = await GrantOfAsync(did);
            await PressAsync("Leave this server");
            await PressAsync("Delete my data and leave");
            await Eventually.That(() => RefusalOfAsync(grant), Does.Contain("answered 401"));

            Task PressAsync(string button) => page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();
        }
        finally
        {
            await server.StopAsync();
        }
    }

    private static async Task<Grant> GrantOfAsync(string did)
    {
        var stored = await Stores.QueryAsync<string>("SELECT sealed_grant FROM query_api.bluesky_sessions WHERE member = $1", did);
        return Api.Get<SecretBox>().Open<Grant>(stored.Single(), $"grant of {did}")!;
    }

    private static async Task MakeTheTokenDueAsync(string did)
    {
        var due = await GrantOfAsync(did) with { RefreshAt = DateTimeOffset.UnixEpoch };
        await Stores.QueryAsync<string>(
            "UPDATE query_api.bluesky_sessions SET sealed_grant = $2 WHERE member = $1", did, Api.Get<SecretBox>().Seal(due, $"grant of {did}"));
    }

    private static async Task<string> RefusalOfAsync(Grant grant)
    {
        await using var scope = Api.Services.CreateAsyncScope();
        try
        {
            await scope.ServiceProvider.GetRequiredService<OAuthHttp>().GetAsync(
                new Uri(grant.Pds, "/xrpc/app.bsky.actor.getPreferences"), grant.AccessToken, "did:web:api.bsky.app#bsky_appview", grant.Key, default);
            return "";
        }
        catch (OAuthException refusal)
        {
            return refusal.Message;
        }
    }

    /// <summary>Makes an account that has muted a word, and returns its DID.</summary>
    private static async Task<string> CreateAccountAsync(HttpClient http)
    {
        var created = await http.PostAsJsonAsync(
            "xrpc/com.atproto.server.createAccount", new { handle = Handle, password = Password, email = "reader@example.com" });
        var session = JsonNode.Parse(await created.Content.ReadAsStringAsync())!;
        Assert.That(created.IsSuccessStatusCode, $"{session}");
        http.DefaultRequestHeaders.Authorization = new("Bearer", (string)session["accessJwt"]!);
        var preferences = JsonNode.Parse(
            """
            {"preferences": [{"$type": "app.bsky.actor.defs#mutedWordsPref", "items": [{"value": "horoscope", "targets": ["content"]}]}]}
            """);
        (await http.PostAsJsonAsync("xrpc/app.bsky.actor.putPreferences", preferences)).EnsureSuccessStatusCode();
        return (string)session["did"]!;
    }

    private async Task<ManagedProcess> StartAsync(string data, HttpClient http)
    {
        var installed = Directory.CreateDirectory(Path.Combine(Repository.Root, "artifacts", "npm", "pds")).FullName;
        foreach (var file in Directory.GetFiles(Path.Combine(Repository.Root, "tests", "readers", "pds")))
        {
            File.Copy(file, Path.Combine(installed, Path.GetFileName(file)), overwrite: true);
        }

        await Tool.InstallFromNpmAsync("pds", "@atproto/pds@0.5.35", "@did-plc/server@0.0.1");
        string[] settings =
        [
            "PDS_HOSTNAME=localhost",
            $"PDS_PORT={_pds.Port}",
            "PDS_DEV_MODE=true",
            "PDS_INVITE_REQUIRED=false",
            "PDS_SERVICE_HANDLE_DOMAINS=.test",
            $"PDS_DATA_DIRECTORY={data}",
            $"PDS_BLOBSTORE_DISK_LOCATION={data}/blobs",
            $"PDS_DID_PLC_URL={_plc.GetLeftPart(UriPartial.Authority)}",
            $"PDS_BSKY_APP_VIEW_URL={World.Url.GetLeftPart(UriPartial.Authority)}",
            "PDS_BSKY_APP_VIEW_DID=did:web:api.bsky.app",
            $"PDS_JWT_SECRET={Fresh.Name()}",
            $"PDS_ADMIN_PASSWORD={Fresh.Name()}",
            $"PDS_PLC_ROTATION_KEY_K256_PRIVATE_KEY_HEX={new string('1', 64)}",
        ];
        var folder = new DataFolder(data);
        folder.Create();
        var server = new ManagedProcess(
            "pds",
            folder,
            new Launch(["env", .. settings, "node", Path.Combine(installed, "serve.js")]),
            async cancellation => (await http.GetAsync("xrpc/_health", cancellation)).IsSuccessStatusCode);
        await server.StartAsync(CancellationToken.None);
        return server;
    }
}
