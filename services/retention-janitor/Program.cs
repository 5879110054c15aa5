using Weir.Contracts;
using Weir.Contracts.Messages;
using Weir.RetentionJanitor;
using Weir.RetentionJanitor.Purges;
using Weir.RetentionJanitor.Queues;
using Weir.Shared.Bus;
using Weir.Shared.Retention;
using Weir.Shared.Rpc;

var builder = WebApplication.CreateSlimBuilder(args);

builder.AddServiceDefaults(ServiceNames.RetentionJanitor).AddDatabase<JanitorDb>().AddBus().AddInternalRpc();
builder.Services.AddSettings<RetentionOptions>(RetentionOptions.Section);

builder.Services
    .AddScoped<PurgeRuns>()
    .AddSingleton<PurgeMetrics>()
    .AddWorker<PurgeScheduler>(new WorkerSchedule(TimeSpan.FromSeconds(1), Lock: "janitor"))
    .AddHandler<PurgeCompleted, PurgeCompletedHandler>();

builder.Services
    .AddSingleton<Broker>()
    .AddSingleton<ErrorQueues>()
    .AddSingleton<UsageGauges>()
    .AddWorker<UsageMonitor>(new WorkerSchedule(TimeSpan.FromSeconds(10)));

var app = builder.Build();

app.MapServiceDefaults().MapInternalRpc<JanitorRpc>();

await app.RunAsync();
