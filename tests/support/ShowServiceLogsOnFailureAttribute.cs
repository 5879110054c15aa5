using NUnit.Framework;
using NUnit.Framework.Interfaces;
using NUnit.Framework.Internal;

namespace Weir.TestSupport;

/// <summary>Adds to a failed test's output the warnings and errors that hosted services logged while it ran.</summary>
[AttributeUsage(AttributeTargets.Assembly)]
public sealed class ShowServiceLogsOnFailureAttribute : Attribute, ITestAction
{
    public ActionTargets Targets => ActionTargets.Test;

    public void BeforeTest(ITest test)
    {
    }

    public void AfterTest(ITest test)
    {
        if (TestContext.CurrentContext.Result.Outcome.Status == TestStatus.Failed)
        {
            TestContext.Out.WriteLine(string.Join('\n', ServiceLog.WarningsSince(TestExecutionContext.CurrentContext.StartTime).Take(10)));
        }
    }
}
