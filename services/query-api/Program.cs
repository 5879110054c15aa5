using Weir.Contracts;
using Weir.Contracts.Messages;
using Weir.QueryApi;
using Weir.QueryApi.Access;
using Weir.QueryApi.Backends;
using Weir.QueryApi.Indexing;
using Weir.QueryApi.Ranking;
using Weir.QueryApi.Surfaces.Api;
using Weir.QueryApi.Surfaces.Atom;
using Weir.QueryApi.Surfaces.CustomFeed;
using Weir.QueryApi.Surfaces.Web;
using Weir.Shared.Bus;

var builder = WebApplication.CreateBuilder(args);

builder.AddServiceDefaults(ServiceNames.QueryApi).AddDatabase<QueryDb>().AddBus();
builder.Services.AddBackends().AddAccess();
builder.Services.AddIndexing().AddRanking();
builder.Services.AddPublicApi().AddWeb().AddAtom().AddCustomFeed();
builder.Services.AddHandler<MemberRemoved, MemberRemovedHandler>();

var app = builder.Build();

app.MapServiceDefaults();
app.MapPublicApi().MapWeb().MapAtom().MapCustomFeed();

await app.RunAsync();
