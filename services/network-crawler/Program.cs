using Weir.Contracts;
using Weir.NetworkCrawler;
using Weir.NetworkCrawler.Crawl;
using Weir.NetworkCrawler.Crawl.Accounts;
using Weir.NetworkCrawler.Crawl.Members;
using Weir.NetworkCrawler.Crawl.Networks;
using Weir.NetworkCrawler.Graph;
using Weir.NetworkCrawler.Graph.Edges;
using Weir.NetworkCrawler.Graph.Items;
using Weir.NetworkCrawler.Graph.Reactions;
using Weir.NetworkCrawler.Graph.Signals;
using Weir.NetworkCrawler.Graph.Similarity;
using Weir.NetworkCrawler.Graph.Viewers;
using Weir.Shared.Bus;
using Weir.Shared.Rpc;

var builder = WebApplication.CreateSlimBuilder(args);
builder.AddServiceDefaults(ServiceNames.NetworkCrawler).AddDatabase<CrawlerDb>().AddBus().AddInternalRpc();
builder.Services.AddCrawl().AddGraph();

var app = builder.Build();
app.MapServiceDefaults()
    .MapInternalRpc<MemberRpc>()
    .MapInternalRpc<DirectoryRpc>()
    .MapInternalRpc<NetworkRpc>()
    .MapInternalRpc<ReaderRpc>()
    .MapInternalRpc<RelationshipRpc>()
    .MapInternalRpc<SignalRpc>()
    .MapInternalRpc<SimilarityRpc>()
    .MapInternalRpc<CandidateRpc>()
    .MapInternalRpc<ReactionRpc>()
    .MapInternalRpc<ErasureRpc>()
    .MapInternalRpc<ViewerRpc>();
await app.RunAsync();
