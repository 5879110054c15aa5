using Npgsql;

namespace Weir.DedupProxy.Repeats;

/// <summary>Makes one statement of a batch, with the values of its parameters <c>$1</c>, <c>$2</c> and so on.</summary>
internal static class Statement
{
    public static NpgsqlBatchCommand Of(string sql, params object?[] values)
    {
        var command = new NpgsqlBatchCommand(sql);
        foreach (var value in values)
        {
            command.Parameters.Add(new NpgsqlParameter { Value = value ?? DBNull.Value });
        }

        return command;
    }
}
