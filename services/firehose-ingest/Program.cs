using Weir.Contracts;
using Weir.FirehoseIngest;
using Weir.FirehoseIngest.Backfill;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.Jetstream;
using Weir.FirehoseIngest.LookUps;
using Weir.FirehoseIngest.Replay;
using Weir.FirehoseIngest.Sources;
using Weir.FirehoseIngest.Status;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;
using Weir.Shared.Hosting;
using Weir.Shared.Rpc;
using Weir.Shared.Storage;

var builder = WebApplication.CreateSlimBuilder(args);
builder.AddServiceDefaults(ServiceNames.FirehoseIngest)
    .AddDatabase<IngestDb>(DatabaseNeed.Survivable)
    .AddBus()
    .AddInternalRpc();
builder.Services
    .AddBluesky()
    .AddFilter()
    .AddLookUps()
    .AddBackfill()
    .AddReplay()
    .AddStatus()
    .AddJetstream();

var app = builder.Build();
app.MapServiceDefaults().MapInternalRpc<IngestRpc>().MapInternalRpc<SourceFeedRpc>();
await app.RunAsync();
