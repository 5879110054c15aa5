namespace Weir.Shared.Hosting;

/// <summary>The name of the service that this process is.</summary>
public sealed record ServiceIdentity(string Name)
{
    /// <summary>Its PostgreSQL schema, which is also its role.</summary>
    public string Schema { get; } = Name.Replace('-', '_');
}
