using System.Net;
using System.Net.Sockets;

namespace Weir.TestSupport;

/// <summary>Loopback ports that stay free until they are used, and between a stop and a restart.</summary>
public static class FreePorts
{
    // Below the range that the system gives to outgoing connections, which could otherwise take a port first.
    private const int Lowest = 21000;
    private const int Highest = 32000;

    // Holding a port's UDP twin tells every other test process that the port is spoken for.
    private static readonly List<Socket> Reservations = [];

    public static int Next() => Block(1);

    /// <summary>The first of <paramref name="count"/> consecutive ports.</summary>
    public static int Block(int count)
    {
        for (var attempt = 0; attempt < 1000; attempt++)
        {
            var first = Random.Shared.Next(Lowest, Highest - count);
            var held = Enumerable.Range(first, count).Select(Reserve).TakeWhile(socket => socket is not null).OfType<Socket>().ToList();
            if (held.Count == count)
            {
                lock (Reservations)
                {
                    Reservations.AddRange(held);
                }

                return first;
            }

            held.ForEach(socket => socket.Dispose());
        }

        throw new InvalidOperationException($"No {count} consecutive ports are free between {Lowest} and {Highest}.");
    }

    private static Socket? Reserve(int port)
    {
        var reservation = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        try
        {
            reservation.Bind(new IPEndPoint(IPAddress.Loopback, port));
            using var listener = new TcpListener(IPAddress.Loopback, port);
            listener.Start();
            return reservation;
        }
        catch (SocketException)
        {
            reservation.Dispose();
            return null;
        }
    }
}
