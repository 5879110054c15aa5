namespace Weir.Shared.Retention;

/// <summary>Deletes the expired rows of one feature, when the janitor asks for a purge.</summary>
public interface IExpiry
{
    Task PurgeAsync(Purge purge, CancellationToken cancellation);
}
