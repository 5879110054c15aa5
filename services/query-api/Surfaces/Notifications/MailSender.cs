using System.Net.Sockets;
using MailKit;
using MailKit.Net.Smtp;
using MailKit.Security;
using Microsoft.Extensions.Options;
using MimeKit;
using Weir.Shared.Outbound;

namespace Weir.QueryApi.Surfaces.Notifications;

/// <summary>Hands mail to the operator's SMTP server.</summary>
internal sealed partial class MailSender(IOptions<MailOptions> options, AddressGuard guard, ILogger<MailSender> logger)
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(30);

    /// <exception cref="DeliveryException">The server did not take it.</exception>
    public async Task SendAsync(MimeMessage message, string address, CancellationToken cancellation)
    {
        var mail = options.Value;
        if (!mail.IsOn)
        {
            throw new DeliveryException("This server is not set up to send mail just now.");
        }

        using (message)
        {
            message.From.Add(mail.Sender!);
            message.To.Add(MailboxAddress.Parse(address));
            try
            {
                await SubmitAsync(message, mail, cancellation);
            }
            catch (SmtpCommandException error) when (IsRefusalOfRecipient(error))
            {
                throw new DeliveryException($"The mail server refused this address: {error.Message}", isFinal: true);
            }
            catch (Exception error) when (IsServersFault(error))
            {
                // The cause is for the operator. It can name their server and its login.
                LogFailure(error.Message);
                throw new DeliveryException("The mail server is not taking mail just now. Weir will go on trying.");
            }
        }
    }

    /// <summary>
    /// A relay that wants a login refuses every recipient with 530 or 554, which the operator can mend.
    /// </summary>
    private static bool IsRefusalOfRecipient(SmtpCommandException error) =>
        error.ErrorCode == SmtpErrorCode.RecipientNotAccepted && (int)error.StatusCode is >= 550 and <= 553;

    private static bool IsServersFault(Exception error) =>
        error is CommandException or ProtocolException or AuthenticationException or SslHandshakeException
            or ServiceNotAuthenticatedException or NotSupportedException or AddressRefusedException
            or IOException or SocketException or TimeoutException;

    private async Task SubmitAsync(MimeMessage message, MailOptions mail, CancellationToken cancellation)
    {
        var host = mail.Host!.Trim();
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        await socket.ConnectAsync(
            await guard.AllowedAddressesAsync(host, ChosenBy.Operator, cancellation), mail.Port, cancellation);

        using var client = new SmtpClient
        {
            Timeout = (int)Timeout.TotalMilliseconds,
            CheckCertificateRevocation = !guard.IsOffline,
        };
        await client.ConnectAsync(socket, host, mail.Port, mail.Security, cancellation);
        if (!string.IsNullOrEmpty(mail.Username))
        {
            await client.AuthenticateAsync(mail.Username, mail.Password ?? "", cancellation);
        }

        await client.SendAsync(message, cancellation);

        // MailKit ignores a failure of QUIT, so a mail that was taken is never reported as failed.
        await client.DisconnectAsync(quit: true, CancellationToken.None);
    }

    [LoggerMessage(LogLevel.Warning, "The SMTP server in Mail:Host did not take a mail: {Cause}")]
    private partial void LogFailure(string cause);
}
