using System.Net;
using System.Net.Sockets;
using System.Text;
using Npgsql;

namespace Weir.Servers;

/// <summary>
/// Asks each server in its own protocol whether it is ready. An open port is not enough,
/// because Docker opens the port before the server has started.
/// </summary>
internal static class ServerProbes
{
    public static async Task<bool> PostgresAsync(ServerAddresses servers, CancellationToken cancellation)
    {
        try
        {
            await using var connection = new NpgsqlConnection(servers.PostgresAsAdministrator("postgres"));
            await connection.OpenAsync(cancellation);
            return true;
        }
        catch (PostgresException error) when (error.SqlState == PostgresErrorCodes.InvalidPassword)
        {
            throw new StartupException(
                "PostgreSQL refuses the password in servers.json. Restore the file that belongs to this folder.");
        }
        catch (NpgsqlException)
        {
            return false;
        }
    }

    public static async Task<bool> RabbitMqAsync(ServerAddresses servers, CancellationToken cancellation)
    {
        // A broker answers the protocol header with a method frame, whose type is 1.
        if (!await AnswersAsync(servers.RabbitMq.Port, "AMQP\0\0\t\u0001", "\u0001", cancellation))
        {
            return false;
        }

        using var management = servers.CreateManagementClient();
        using var reply = await management.GetAsync("api/whoami", cancellation);
        return reply.IsSuccessStatusCode;
    }

    public static Task<bool> RedisAsync(int port, string password, CancellationToken cancellation) =>
        AnswersAsync(port, $"AUTH {password}\r\nPING\r\n", "+OK\r\n+PONG", cancellation);

    /// <summary>
    /// Asks for the registered names. The reply starts with the port as four bytes, and the
    /// first two of them are always zero.
    /// </summary>
    public static Task<bool> ErlangPortMapperAsync(int port, CancellationToken cancellation) =>
        AnswersAsync(port, "\0\u0001n", "\0\0", cancellation);

    private static async Task<bool> AnswersAsync(
        int port, string request, string expectedReply, CancellationToken cancellation)
    {
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, port, cancellation);
        var stream = client.GetStream();
        await stream.WriteAsync(Encoding.ASCII.GetBytes(request), cancellation);

        var reply = new byte[expectedReply.Length];
        await stream.ReadExactlyAsync(reply, cancellation);
        return Encoding.ASCII.GetString(reply) == expectedReply;
    }
}
