using System.Collections.Immutable;

namespace Weir.Simulator.Faults;

/// <summary>
/// Middleware that answers chosen requests with a <see cref="Fault"/>, in place of the
/// simulated server that they were meant for.
/// </summary>
public sealed class HttpFaults
{
    private ImmutableList<Rule> _rules = [];

    /// <summary>
    /// Answers every request whose path and query contain all the parts, until the result is
    /// disposed.
    /// </summary>
    public IDisposable Inject(RequestDelegate reply, params string[] parts) => Inject(reply, int.MaxValue, parts);

    /// <summary>
    /// Answers the next <paramref name="times"/> requests whose path and query contain all the
    /// parts.
    /// </summary>
    public IDisposable Inject(RequestDelegate reply, int times, params string[] parts)
    {
        var rule = new Rule(this, reply, times, parts);
        ImmutableInterlocked.Update(ref _rules, rules => rules.Add(rule));
        return rule;
    }

    public void Clear() => _rules = [];

    internal Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        foreach (var rule in _rules)
        {
            if (rule.TryClaim(context.Request))
            {
                return rule.Reply(context);
            }
        }

        return next(context);
    }

    private sealed class Rule(HttpFaults owner, RequestDelegate reply, int times, string[] parts) : IDisposable
    {
        private int _timesLeft = times;

        public RequestDelegate Reply => reply;

        /// <summary>
        /// Uses up one of the rule's replies, if the request matches and any are left.
        /// </summary>
        public bool TryClaim(HttpRequest request)
        {
            var target = RequestLog.TargetOf(request);
            if (!parts.All(target.Contains))
            {
                return false;
            }

            return Interlocked.Decrement(ref _timesLeft) >= 0;
        }

        public void Dispose() => ImmutableInterlocked.Update(ref owner._rules, rules => rules.Remove(this));
    }
}
