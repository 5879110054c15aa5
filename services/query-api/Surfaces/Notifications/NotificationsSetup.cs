using Weir.Shared.Bus;

namespace Weir.QueryApi.Surfaces.Notifications;

/// <summary>Brings a member's digest and alerts to them, by mail and by webhook.</summary>
internal static class NotificationsSetup
{
    public static IServiceCollection AddNotifications(this IServiceCollection services)
    {
        services.AddSettings<MailOptions>("Mail").Validate(
            mail => !mail.IsOn || mail.Sender is not null,
            "Setting Mail:From: It must be an address, such as Weir <weir@example.com>.");
        services.AddScoped<Destinations>().AddScoped<DeliveryQueue>().AddExpiry<DeliveryQueue>();
        services.AddScoped<MailWriter>().AddSingleton<MailSender>().AddSingleton<WebhookSender>();
        services.AddWorker<DeliveryPlanner>(new WorkerSchedule(TimeSpan.FromSeconds(20), Lock: "plan deliveries"));
        return services.AddWorker<DeliveryWorker>(new WorkerSchedule(TimeSpan.FromSeconds(2), Concurrency: 2));
    }
}
