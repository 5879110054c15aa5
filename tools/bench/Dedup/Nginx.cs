using System.Net.Sockets;
using Weir.Servers;
using Weir.Servers.Processes;
using Weir.TestSupport;

namespace Weir.Bench.Dedup;

/// <summary>
/// Runs a private nginx as the baseline for dedup-proxy. It only passes requests on, over kept-alive
/// connections and without touching the disk.
/// </summary>
internal sealed class Nginx(ScratchFolder scratch, ManagedProcess process, Uri url) : IAsyncDisposable
{
    public Uri Url => url;

    /// <returns>The running server, or null if nginx is not installed.</returns>
    public static async Task<Nginx?> StartAsync(Uri upstream, CancellationToken cancellation)
    {
        if (Programs.Find("nginx") is not { } program)
        {
            Report.Progress("nginx is not installed, so the baseline is left out.");
            return null;
        }

        var scratch = new ScratchFolder();
        var port = FreePorts.Next();
        var folder = new DataFolder(scratch.Path);
        folder.Create();
        await File.WriteAllTextAsync(scratch["nginx.conf"], Configuration(upstream, port), cancellation);

        var launch = new Launch([program, "-p", scratch.Path, "-c", "nginx.conf", "-e", "stderr"]);
        var process = new ManagedProcess("nginx", folder, launch, IsListeningAsync);
        await process.StartAsync(cancellation);
        return new Nginx(scratch, process, new Uri($"http://127.0.0.1:{port}"));

        async Task<bool> IsListeningAsync(CancellationToken timeout)
        {
            using var probe = new TcpClient();
            await probe.ConnectAsync("127.0.0.1", port, timeout);
            return true;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await process.StopAsync();
        scratch.Dispose();
    }

    private static string Configuration(Uri upstream, int port) => $$"""
        daemon off;
        master_process off;
        pid nginx.pid;
        events {}
        http {
          access_log off;
          client_body_temp_path .;
          proxy_temp_path .;
          fastcgi_temp_path .;
          uwsgi_temp_path .;
          scgi_temp_path .;
          upstream mastodon {
            server {{upstream.Authority}};
            keepalive 4;
          }
          server {
            listen 127.0.0.1:{{port}};
            location / {
              proxy_pass http://mastodon;
              proxy_http_version 1.1;
              proxy_set_header Connection "";
              proxy_buffers 64 16k;
            }
          }
        }
        """;
}
