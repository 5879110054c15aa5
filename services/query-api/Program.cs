using Weir.Contracts;
using Weir.QueryApi;
using Weir.QueryApi.Access;
using Weir.QueryApi.Backends;
using Weir.QueryApi.Feeds;
using Weir.QueryApi.Graph;
using Weir.QueryApi.Links;
using Weir.QueryApi.Mastodon;
using Weir.QueryApi.Members;
using Weir.QueryApi.Operations;
using Weir.Shared.Bus;

var builder = WebApplication.CreateBuilder(args);
builder.AddServiceDefaults(ServiceNames.QueryApi).AddDatabase<QueryDb>().AddBus();
builder.Services.AddPublicApi().AddBackends().AddViewers().AddLinks().AddFeeds();

var app = builder.Build();
app.MapServiceDefaults().MapApiDefaults();
app.MapGrpcService<LinkRpc>();
app.MapGrpcService<FeedRpc>();
app.MapGrpcService<MemberRpc>();
app.MapGrpcService<NetworkRpc>();
app.MapGrpcService<RelationshipRpc>();
app.MapGrpcService<SignalRpc>();
app.MapGrpcService<MastodonRpc>();
app.MapGrpcService<OperationsRpc>();
await app.RunAsync();
