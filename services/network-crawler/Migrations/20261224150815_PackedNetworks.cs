using System;
using Microsoft.EntityFrameworkCore.Migrations;
using Npgsql.EntityFrameworkCore.PostgreSQL.Metadata;

#nullable disable

namespace Weir.NetworkCrawler.Migrations
{
    /// <inheritdoc />
    public partial class PackedNetworks : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<bool>(
                name: "is_dormant",
                table: "members",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<DateTimeOffset>(
                name: "read_at",
                table: "members",
                type: "timestamp with time zone",
                nullable: false,
                defaultValueSql: "now()");

            migrationBuilder.AddColumn<bool>(
                name: "is_neglected",
                table: "follow_lists",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<DateTimeOffset>(
                name: "rereads_paid_off_at",
                table: "follow_lists",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "departures",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    account_ids = table.Column<long[]>(type: "bigint[]", nullable: false),
                    is_removal = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_departures", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "list_changes",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    author_id = table.Column<long>(type: "bigint", nullable: false),
                    added = table.Column<long[]>(type: "bigint[]", nullable: false),
                    removed = table.Column<long[]>(type: "bigint[]", nullable: false),
                    is_whole = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_list_changes", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "network_adjustments",
                columns: table => new
                {
                    member_id = table.Column<long>(type: "bigint", nullable: false),
                    account_id = table.Column<long>(type: "bigint", nullable: false),
                    source_count = table.Column<int>(type: "integer", nullable: false),
                    paths = table.Column<long[]>(type: "bigint[]", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_network_adjustments", x => new { x.member_id, x.account_id });
                });

            migrationBuilder.CreateTable(
                name: "networks",
                columns: table => new
                {
                    member_id = table.Column<long>(type: "bigint", nullable: false),
                    accounts = table.Column<long[]>(type: "bigint[]", nullable: false),
                    source_counts = table.Column<int[]>(type: "integer[]", nullable: false),
                    paths = table.Column<byte[]>(type: "bytea", nullable: false),
                    min_sources = table.Column<int>(type: "integer", nullable: false),
                    cap = table.Column<int>(type: "integer", nullable: false),
                    threshold = table.Column<int>(type: "integer", nullable: false),
                    unstored = table.Column<int>(type: "integer", nullable: false),
                    derived_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    version = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_networks", x => x.member_id);
                });

            migrationBuilder.CreateTable(
                name: "watched_accounts",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false),
                    is_announced = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_watched_accounts", x => x.id);
                });

            migrationBuilder.CreateIndex(
                name: "ix_members_blocks_due_at",
                table: "members",
                column: "blocks_due_at",
                filter: "NOT is_dormant");

            migrationBuilder.CreateIndex(
                name: "ix_members_derive_after",
                table: "members",
                column: "derive_after",
                filter: "is_stale AND NOT is_dormant");

            migrationBuilder.CreateIndex(
                name: "ix_members_is_crawling",
                table: "members",
                column: "is_crawling",
                filter: "is_crawling");

            migrationBuilder.CreateIndex(
                name: "ix_follow_lists_checked_at",
                table: "follow_lists",
                column: "checked_at",
                filter: "NOT is_neglected");

            migrationBuilder.CreateIndex(
                name: "ix_follow_lists_is_embedded",
                table: "follow_lists",
                column: "is_embedded",
                filter: "NOT is_embedded");

            migrationBuilder.CreateIndex(
                name: "ix_watched_accounts_id",
                table: "watched_accounts",
                column: "id",
                filter: "NOT is_announced");

            // A list of up to a thousand follows then stays in its row, where it is searched without being copied.
            migrationBuilder.Sql("ALTER TABLE follow_lists SET (toast_tuple_target = 8160)");

            // The paths are worked out from the stored lists when each network is first read or changed.
            migrationBuilder.Sql(
                """
                INSERT INTO networks (
                    member_id, accounts, source_counts, paths, min_sources, cap, threshold, unstored, derived_at, version)
                SELECT member_id, array_agg(account_id ORDER BY account_id), array_agg(source_count ORDER BY account_id),
                    '', 0, count(*), 0, 0, 'epoch', 0
                FROM network_entries GROUP BY member_id;

                INSERT INTO watched_accounts (id, is_announced)
                SELECT account_id, bool_or(is_announced) FROM network_entries GROUP BY account_id;
                """);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "departures");

            migrationBuilder.DropTable(
                name: "list_changes");

            migrationBuilder.DropTable(
                name: "network_adjustments");

            migrationBuilder.DropTable(
                name: "networks");

            migrationBuilder.DropTable(
                name: "watched_accounts");

            migrationBuilder.DropIndex(
                name: "ix_members_blocks_due_at",
                table: "members");

            migrationBuilder.DropIndex(
                name: "ix_members_derive_after",
                table: "members");

            migrationBuilder.DropIndex(
                name: "ix_members_is_crawling",
                table: "members");

            migrationBuilder.DropIndex(
                name: "ix_follow_lists_checked_at",
                table: "follow_lists");

            migrationBuilder.DropIndex(
                name: "ix_follow_lists_is_embedded",
                table: "follow_lists");

            migrationBuilder.DropColumn(
                name: "is_dormant",
                table: "members");

            migrationBuilder.DropColumn(
                name: "read_at",
                table: "members");

            migrationBuilder.DropColumn(
                name: "is_neglected",
                table: "follow_lists");

            migrationBuilder.DropColumn(
                name: "rereads_paid_off_at",
                table: "follow_lists");
        }
    }
}
