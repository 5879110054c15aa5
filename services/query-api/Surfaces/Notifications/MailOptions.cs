using System.ComponentModel.DataAnnotations;
using MailKit.Security;
using MimeKit;

namespace Weir.QueryApi.Surfaces.Notifications;

/// <summary>The settings under <c>Mail</c>, which name an SMTP server. Without a host, Weir offers no mail.</summary>
internal sealed class MailOptions
{
    private const int ImplicitTlsPort = 465;

    public string? Host { get; set; }

    [Range(1, 65535)]
    public int Port { get; set; } = 587;

    /// <summary>Whether to send without TLS. That is only for a relay on the same machine or network.</summary>
    public bool AllowPlainText { get; set; }

    public string? Username { get; set; }

    public string? Password { get; set; }

    public string? From { get; set; }

    public bool IsOn => !string.IsNullOrWhiteSpace(Host);

    public MailboxAddress? Sender =>
        MailboxAddress.TryParse(From ?? "", out var mailbox) && mailbox.Domain != "" ? mailbox : null;

    public SecureSocketOptions Security => (Port, AllowPlainText) switch
    {
        (ImplicitTlsPort, _) => SecureSocketOptions.SslOnConnect,
        (_, true) => SecureSocketOptions.None,
        _ => SecureSocketOptions.StartTls,
    };
}
