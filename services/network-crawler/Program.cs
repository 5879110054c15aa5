using Weir.Contracts;
using Weir.NetworkCrawler;
using Weir.NetworkCrawler.Accounts;
using Weir.NetworkCrawler.Items;
using Weir.NetworkCrawler.Members;
using Weir.NetworkCrawler.Networks;
using Weir.NetworkCrawler.Relationships;
using Weir.NetworkCrawler.Signals;
using Weir.NetworkCrawler.Similarity;
using Weir.NetworkCrawler.Viewers;
using Weir.Shared.Bus;
using Weir.Shared.Rpc;

var builder = WebApplication.CreateSlimBuilder(args);
builder.AddServiceDefaults(ServiceNames.NetworkCrawler).AddDatabase<CrawlerDb>().AddBus().AddInternalRpc();
builder.Services.AddAccounts().AddCrawl().AddNetworks().AddRelationships().AddSignals().AddSimilarity();

var app = builder.Build();
app.MapServiceDefaults()
    .MapInternalRpc<MemberRpc>()
    .MapInternalRpc<DirectoryRpc>()
    .MapInternalRpc<NetworkRpc>()
    .MapInternalRpc<RelationshipRpc>()
    .MapInternalRpc<SignalRpc>()
    .MapInternalRpc<SimilarityRpc>()
    .MapInternalRpc<CandidateRpc>()
    .MapInternalRpc<ViewerRpc>();
await app.RunAsync();
