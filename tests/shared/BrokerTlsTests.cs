using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MassTransit;
using Weir.Shared.Bus;

namespace Weir.Shared.Tests;

internal sealed class BrokerTlsTests
{
    [Test]
    public async Task AmqpsSpeaksTlsOnAnyPortAndSaysNothingToACertificateThatNobodySigned()
    {
        using var key = ECDsa.Create();
        using var certificate = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var broker = new Uri($"amqps://weir:secret@localhost:{((IPEndPoint)listener.LocalEndpoint).Port}/weir");
        using var done = new CancellationTokenSource();
        var connecting = MassTransit.Bus.Factory.CreateUsingRabbitMq(rabbit => BusSetup.ConfigureBroker(rabbit, broker))
            .StartAsync(done.Token);

        using var client = await listener.AcceptSocketAsync().WaitAsync(Eventually.DefaultLimit);
        var first = new byte[1];
        await client.ReceiveAsync(first, SocketFlags.Peek);
        var heard = await BytesHeardAsync(client, certificate);
        await done.CancelAsync();
        await ((Task)connecting).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        Assert.That(first[0], Is.EqualTo(22), "a TLS handshake record");
        Assert.That(heard, Is.Zero);
    }

    private static async Task<int> BytesHeardAsync(Socket client, X509Certificate2 certificate)
    {
        await using var tls = new SslStream(new NetworkStream(client));
        try
        {
            await tls.AuthenticateAsServerAsync(certificate);
            return await tls.ReadAsync(new byte[8]);
        }
        catch (Exception error) when (error is AuthenticationException or IOException)
        {
            return 0;
        }
    }
}
