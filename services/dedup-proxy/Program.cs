using Weir.Contracts;
using Weir.DedupProxy;
using Weir.DedupProxy.Linking;
using Weir.Shared.Bus;
using Weir.Shared.Hosting;
using Weir.Shared.Rpc;
using Weir.Shared.Storage;

var builder = WebApplication.CreateSlimBuilder(args);
builder.AddServiceDefaults(ServiceNames.DedupProxy)
    .AddDatabase<ProxyDb>(DatabaseNeed.Optional)
    .AddBus()
    .AddInternalRpc();
builder.Services.AddForwarding().AddTimelines().AddStreaming().AddRepeats().AddLinking();

var app = builder.Build();
app.MapServiceDefaults().MapInternalRpc<MastodonRpc>().MapInternalRpc<ProxyRpc>().MapMastodon();
await app.RunAsync();
