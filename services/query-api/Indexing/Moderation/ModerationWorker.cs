using Weir.Shared.Atproto;

namespace Weir.QueryApi.Indexing.Moderation;

/// <summary>
/// Checks what is being shown with the AppView. The stream carries no moderators' labels, no takedowns of single
/// posts and no list blocks, so nothing else would tell of them.
/// </summary>
internal sealed partial class ModerationWorker(
    ShownContent shown, ContentChecker checker, ILogger<ModerationWorker> logger) : IWorker
{
    private const int ItemsPerStep = 20;

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var due = shown.TakeDue(ItemsPerStep);
        try
        {
            await checker.CheckAsync(due, cancellation);
            return due.Count > 0;
        }
        catch (XrpcException error)
        {
            LogFailure(error.Message);
            shown.NoteFailure(due);
            return false;
        }
    }

    [LoggerMessage(LogLevel.Warning, "Posts could not be checked for labels, and will be tried again: {Cause}")]
    private partial void LogFailure(string cause);
}
