using Weir.ActivityFanout;
using Weir.ActivityFanout.Collections;
using Weir.Contracts;
using Weir.Shared.Bus;
using Weir.Shared.Hosting;
using Weir.Shared.Rpc;
using Weir.Shared.Storage;

var builder = WebApplication.CreateBuilder(args);
builder.AddServiceDefaults(ServiceNames.ActivityFanout).AddDatabase<FanoutDb>().AddBus().AddInternalRpc();
builder.Services
    .AddActivities()
    .AddDelivery()
    .AddReading()
    .AddRetention();

var app = builder.Build();
app.MapServiceDefaults().MapInternalRpc<FanoutRpc>().MapInternalRpc<CollectionRpc>();
app.Run();
