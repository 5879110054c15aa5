namespace Weir.Servers.Docker;

/// <summary>The servers' images, for <c>weir up</c> and for Testcontainers.</summary>
public static class Images
{
    public const string Postgres = "postgres:17-bookworm";
    public const string RabbitMq = "rabbitmq:4.4-management";
    public const string Redis = "redis:7.2-bookworm";
    public const string Jaeger = "jaegertracing/jaeger:2.10.0";
}
