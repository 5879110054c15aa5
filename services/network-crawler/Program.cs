using Weir.Contracts;
using Weir.NetworkCrawler;
using Weir.NetworkCrawler.Accounts;
using Weir.NetworkCrawler.Members;
using Weir.NetworkCrawler.Networks;
using Weir.NetworkCrawler.Relationships;
using Weir.NetworkCrawler.Signals;
using Weir.NetworkCrawler.Viewers;
using Weir.Shared.Bus;
using Weir.Shared.Rpc;

var builder = WebApplication.CreateSlimBuilder(args);
builder.AddServiceDefaults(ServiceNames.NetworkCrawler).AddDatabase<CrawlerDb>().AddBus().AddInternalRpc();
builder.Services.AddAccounts().AddCrawl().AddNetworks().AddRelationships().AddSignals();

var app = builder.Build();
app.MapServiceDefaults()
    .MapInternalRpc<MemberRpc>()
    .MapInternalRpc<DirectoryRpc>()
    .MapInternalRpc<NetworkRpc>()
    .MapInternalRpc<RelationshipRpc>()
    .MapInternalRpc<SignalRpc>()
    .MapInternalRpc<ViewerRpc>();
await app.RunAsync();
