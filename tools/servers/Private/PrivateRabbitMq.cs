using System.Globalization;
using Weir.Servers.Processes;

namespace Weir.Servers.Private;

/// <summary>
/// Describes how to run the installed RabbitMQ so that it shares no file or port with an
/// instance that the system runs.
/// </summary>
internal static class PrivateRabbitMq
{
    public static Launch Describe(string program, ServerSetOptions options, string password)
    {
        var home = options.Folder.CreateSubfolder("rabbitmq");
        var ports = options.Ports;
        Secrets.Write(Path.Combine(home, "enabled_plugins"), "[rabbitmq_management].\n");
        Secrets.Write(Path.Combine(home, "rabbitmq.conf"), $"""
            listeners.tcp.1 = 127.0.0.1:{ports.RabbitMq}
            management.tcp.ip = 127.0.0.1
            management.tcp.port = {ports.RabbitMqManagement}
            default_vhost = {ServerAddresses.DefaultName}
            default_user = weir
            default_pass = {password}
            log.console = true
            log.file = false

            """);

        return new Launch([program])
        {
            Environment = new Dictionary<string, string?>
            {
                ["HOME"] = home,
                ["RABBITMQ_CONF_ENV_FILE"] = Path.Combine(home, "rabbitmq-env.conf"),
                ["RABBITMQ_CONFIG_FILE"] = Path.Combine(home, "rabbitmq.conf"),
                ["RABBITMQ_ADVANCED_CONFIG_FILE"] = Path.Combine(home, "advanced.config"),
                ["RABBITMQ_ENABLED_PLUGINS_FILE"] = Path.Combine(home, "enabled_plugins"),
                ["RABBITMQ_MNESIA_BASE"] = Path.Combine(home, "data"),
                ["RABBITMQ_LOG_BASE"] = Path.Combine(home, "logs"),
                ["RABBITMQ_PID_FILE"] = Path.Combine(home, "pid"),
                ["RABBITMQ_NODENAME"] = "weir@localhost",
                ["RABBITMQ_DIST_PORT"] = ports.ErlangDistribution.ToString(CultureInfo.InvariantCulture),
                ["ERL_EPMD_PORT"] = ports.ErlangPortMapper.ToString(CultureInfo.InvariantCulture),
                ["ERL_EPMD_ADDRESS"] = "127.0.0.1",
                // The +sbwt flags stop idle schedulers from spinning on cores that the services share.
                ["ERL_FLAGS"] = "-start_epmd false -kernel inet_dist_use_interface {127,0,0,1}"
                    + " +sbwt none +sbwtdcpu none +sbwtdio none",
                // With this, the start script replaces itself with the broker, so the pid file names the broker.
                ["RUNNING_UNDER_SYSTEMD"] = "true",
            },
        };
    }
}
