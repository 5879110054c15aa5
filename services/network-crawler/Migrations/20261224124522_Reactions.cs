using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Weir.NetworkCrawler.Migrations
{
    /// <inheritdoc />
    public partial class Reactions : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.CreateTable(
                name: "account_totals",
                columns: table => new
                {
                    account_id = table.Column<long>(type: "bigint", nullable: false),
                    squared_weight = table.Column<double>(type: "double precision", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_account_totals", x => x.account_id);
                });

            migrationBuilder.CreateTable(
                name: "item_totals",
                columns: table => new
                {
                    item_id = table.Column<long>(type: "bigint", nullable: false),
                    fans = table.Column<int>(type: "integer", nullable: false),
                    weight = table.Column<double>(type: "double precision", nullable: false),
                    faded_weight = table.Column<double>(type: "double precision", nullable: false),
                    faded_to = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_item_totals", x => x.item_id);
                });

            migrationBuilder.CreateTable(
                name: "reactions",
                columns: table => new
                {
                    account_id = table.Column<long>(type: "bigint", nullable: false),
                    item_id = table.Column<long>(type: "bigint", nullable: false),
                    at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    weight = table.Column<float>(type: "real", nullable: false),
                    trusted_weight = table.Column<float>(type: "real", nullable: false),
                    kinds = table.Column<int>(type: "integer", nullable: false),
                    trusted_kinds = table.Column<int>(type: "integer", nullable: false),
                    is_from_api = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_reactions", x => new { x.account_id, x.item_id });
                });

            migrationBuilder.CreateIndex(
                name: "ix_items_created_at",
                table: "items",
                column: "created_at",
                filter: "revision IS NOT NULL AND NOT is_deleted AND NOT is_reply");

            migrationBuilder.CreateIndex(
                name: "ix_item_adds_created_at",
                table: "item_adds",
                column: "created_at",
                filter: "NOT is_removed AND NOT is_from_member");

            migrationBuilder.CreateIndex(
                name: "ix_item_totals_weight",
                table: "item_totals",
                column: "weight",
                filter: "fans >= 2");

            migrationBuilder.CreateIndex(
                name: "ix_reactions_account_id_weight_at",
                table: "reactions",
                columns: new[] { "account_id", "weight", "at" });

            migrationBuilder.CreateIndex(
                name: "ix_reactions_item_id_trusted_weight_at",
                table: "reactions",
                columns: new[] { "item_id", "trusted_weight", "at" })
                .Annotation("Npgsql:IndexInclude", new[] { "account_id" });

            // An affinity does not tell who wrote it, so a member's is taken for their own token's. One that is not
            // a like becomes a view.
            migrationBuilder.Sql(
                """
                INSERT INTO reactions (account_id, item_id, at, weight, trusted_weight, kinds, trusted_kinds, is_from_api)
                SELECT from_id, to_id, updated_at, kind.weight, kind.weight * trust, kind.flag, kind.flag * trust,
                    trust = 0 OR from_name !~ '^did:(plc|web):' OR to_name !~ '^(at|https)://'
                FROM implicit_edges e,
                    LATERAL (SELECT (NOT EXISTS (SELECT FROM members WHERE id = from_id))::int AS trust) source,
                    LATERAL (SELECT CASE WHEN is_liked THEN 1 ELSE 0.2 END AS weight,
                        CASE WHEN is_liked THEN 4 ELSE 1 END AS flag) kind
                WHERE e.kind = 10 AND (is_liked OR e.weight > 0);

                INSERT INTO account_totals (account_id, squared_weight)
                SELECT account_id, sum(trusted_weight::float8 ^ 2) FROM reactions WHERE trusted_weight > 0
                GROUP BY account_id;

                INSERT INTO item_totals (item_id, fans, weight, faded_weight, faded_to)
                SELECT item_id, count(*), sum(trusted_weight::float8),
                    sum(trusted_weight * power(2, -least(100, greatest(0, date_part('epoch', now() - at) / 172800)))),
                    now()
                FROM reactions WHERE trusted_weight > 0 GROUP BY item_id;
                """);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "account_totals");

            migrationBuilder.DropTable(
                name: "item_totals");

            migrationBuilder.DropTable(
                name: "reactions");

            migrationBuilder.DropIndex(
                name: "ix_items_created_at",
                table: "items");

            migrationBuilder.DropIndex(
                name: "ix_item_adds_created_at",
                table: "item_adds");
        }
    }
}
