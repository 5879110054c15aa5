using Weir.Contracts;
using Weir.QueryApi;
using Weir.QueryApi.Access;
using Weir.QueryApi.Backends;
using Weir.QueryApi.Imports;
using Weir.QueryApi.Indexing;
using Weir.QueryApi.Members;
using Weir.QueryApi.Ranking;
using Weir.QueryApi.Surfaces.Api;
using Weir.QueryApi.Surfaces.Atom;
using Weir.QueryApi.Surfaces.CustomFeed;
using Weir.QueryApi.Surfaces.Notifications;
using Weir.QueryApi.Surfaces.Web;
using Weir.Shared.Bus;

var builder = WebApplication.CreateBuilder(args);

builder.AddServiceDefaults(ServiceNames.QueryApi).AddDatabase<QueryDb>();

// No reader waits for what this service publishes, and it publishes an event for nearly every share.
builder.AddBus(outboxDelay: TimeSpan.FromMilliseconds(200));
builder.Services.AddBackends().AddAccess();
builder.Services.AddImports().AddIndexing().AddRanking();
builder.Services.AddPublicApi().AddWeb().AddAtom().AddNotifications().AddCustomFeed();
builder.Services.AddMembers();

var app = builder.Build();

app.MapServiceDefaults();
app.MapPublicApi().MapWeb().MapAtom().MapCustomFeed();

await app.RunAsync();
