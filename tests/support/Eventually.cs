using System.Diagnostics;
using System.Runtime.CompilerServices;
using NUnit.Framework;
using NUnit.Framework.Constraints;

namespace Weir.TestSupport;

/// <summary>Waits on a condition. The limit is long, because it only decides how soon a failing test says so.</summary>
public static class Eventually
{
    public static readonly TimeSpan DefaultLimit = TimeSpan.FromSeconds(60);

    /// <summary>Reads until the value meets the constraint, and returns it. At the limit, fails as <c>Assert.That</c> does.</summary>
    public static async Task<T> That<T>(
        Func<Task<T>> read,
        IResolveConstraint expected,
        TimeSpan? within = null,
        [CallerArgumentExpression(nameof(read))] string expression = "")
    {
        var constraint = expected.Resolve();
        var (value, isMet) = await PollAsync(read, value => constraint.ApplyTo(value).IsSuccess, within);
        if (!isMet)
        {
            var difference = new NUnit.Framework.Internal.TextMessageWriter();
            constraint.ApplyTo(value).WriteMessageTo(difference);
            throw new AssertionException($"Waited in vain for {expression}\n{difference}");
        }

        return value;
    }

    public static Task<T> That<T>(
        Func<T> read,
        IResolveConstraint expected,
        TimeSpan? within = null,
        [CallerArgumentExpression(nameof(read))] string expression = "") =>
        That(() => Task.FromResult(read()), expected, within, expression);

    /// <summary>Reads until the value satisfies <paramref name="isDone"/>, and returns it.</summary>
    public static async Task<T> Until<T>(
        Func<Task<T>> read,
        Func<T, bool> isDone,
        TimeSpan? within = null,
        [CallerArgumentExpression(nameof(isDone))] string expression = "")
    {
        var (value, isMet) = await PollAsync(read, isDone, within);
        return isMet ? value : throw new AssertionException($"Waited in vain for {expression}\n  Last value: {value}");
    }

    public static Task True(
        Func<Task<bool>> condition,
        TimeSpan? within = null,
        [CallerArgumentExpression(nameof(condition))] string expression = "") =>
        Until(condition, holds => holds, within, expression);

    public static Task True(
        Func<bool> condition,
        TimeSpan? within = null,
        [CallerArgumentExpression(nameof(condition))] string expression = "") =>
        Until(() => Task.FromResult(condition()), holds => holds, within, expression);

    private static async Task<(T Value, bool IsMet)> PollAsync<T>(Func<Task<T>> read, Func<T, bool> isDone, TimeSpan? within)
    {
        var started = Stopwatch.GetTimestamp();
        for (var pause = 5; ; pause = Math.Min(pause * 2, 100))
        {
            var value = await read();
            var isMet = isDone(value);
            if (isMet || Stopwatch.GetElapsedTime(started) > (within ?? DefaultLimit))
            {
                return (value, isMet);
            }

            await Task.Delay(pause);
        }
    }
}
