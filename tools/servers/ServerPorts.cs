namespace Weir.Servers;

/// <summary>The block of loopback ports that the three servers listen on.</summary>
public sealed record ServerPorts(int First)
{
    public const int Count = 6;

    public int RabbitMqManagement => First;

    public int Postgres => First + 1;

    public int Redis => First + 2;

    public int RabbitMq => First + 3;

    public int ErlangDistribution => First + 4;

    public int ErlangPortMapper => First + 5;
}
