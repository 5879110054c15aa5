using System.Buffers;
using System.Collections.Concurrent;
using System.Net;
using System.Text.RegularExpressions;
using MimeKit;
using SmtpServer;
using SmtpServer.Protocol;
using SmtpServer.Storage;

namespace Weir.Readers.Tests;

/// <summary>An SMTP server on loopback that keeps what it is sent. It can be closed, and opened again at its port.</summary>
internal sealed class Mailbox : MessageStore
{
    private readonly ConcurrentQueue<MimeMessage> _received = new();
    private Func<Task> _close = () => Task.CompletedTask;

    public int Port { get; } = FreePorts.Next();

    public static string LinkIn(MimeMessage message, string path) =>
        Regex.Match(message.TextBody!, $@"http\S+{path}\S+").Value;

    public Task OpenAsync()
    {
        var options = new SmtpServerOptionsBuilder()
            .ServerName("localhost")
            .Endpoint(endpoint => endpoint.Endpoint(new IPEndPoint(IPAddress.Loopback, Port)))
            .Build();
        var services = new SmtpServer.ComponentModel.ServiceProvider();
        services.Add(this);
        var stop = new CancellationTokenSource();
        var running = new SmtpServer.SmtpServer(options, services).StartAsync(stop.Token);
        _close = async () =>
        {
            await stop.CancelAsync();
            await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            stop.Dispose();
        };
        return Task.CompletedTask;
    }

    public Task CloseAsync() => _close();

    public List<MimeMessage> To(string address) =>
        [.. _received.Where(message => message.To.Mailboxes.Any(mailbox => mailbox.Address == address))];

    public async Task<MimeMessage> FirstToAsync(string address) =>
        (await Eventually.That(() => To(address), Is.Not.Empty))[0];

    public override async Task<SmtpResponse> SaveAsync(
        ISessionContext context, IMessageTransaction transaction, ReadOnlySequence<byte> buffer, CancellationToken cancellationToken)
    {
        using var stream = new MemoryStream(buffer.ToArray());
        _received.Enqueue(await MimeMessage.LoadAsync(stream, cancellationToken));
        return SmtpResponse.Ok;
    }
}
