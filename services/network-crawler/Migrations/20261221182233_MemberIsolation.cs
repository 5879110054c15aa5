using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Weir.NetworkCrawler.Migrations
{
    /// <inheritdoc />
    public partial class MemberIsolation : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<bool>(
                name: "has_several_sharers",
                table: "items",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<DateTimeOffset>(
                name: "introduced_at",
                table: "items",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "is_provisional",
                table: "items",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<long[]>(
                name: "related_ids",
                table: "items",
                type: "bigint[]",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "sharer_id",
                table: "items",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "actor",
                table: "item_adds",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "is_from_member",
                table: "item_adds",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<string>(
                name: "text",
                table: "item_adds",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<DateTimeOffset>(
                name: "written_at",
                table: "item_adds",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "creator_claims",
                columns: table => new
                {
                    viewer_id = table.Column<long>(type: "bigint", nullable: false),
                    item_id = table.Column<long>(type: "bigint", nullable: false),
                    creator_id = table.Column<long>(type: "bigint", nullable: false),
                    creator = table.Column<string>(type: "text", nullable: false),
                    claimed_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_creator_claims", x => new { x.viewer_id, x.item_id });
                });

            migrationBuilder.CreateTable(
                name: "daily_usages",
                columns: table => new
                {
                    member_id = table.Column<long>(type: "bigint", nullable: false),
                    day = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    follows = table.Column<long>(type: "bigint", nullable: false),
                    signals = table.Column<long>(type: "bigint", nullable: false),
                    signal_bytes = table.Column<long>(type: "bigint", nullable: false),
                    refreshes = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_daily_usages", x => new { x.member_id, x.day });
                });

            migrationBuilder.CreateIndex(
                name: "ix_item_adds_item_id",
                table: "item_adds",
                column: "item_id");

            // Release 1.0 did not record who shared a link. An added link counts as shared by others if an account
            // that did not add it has engaged with it other than by a like.
            migrationBuilder.Sql(
                """
                UPDATE items i SET has_several_sharers = true
                WHERE id IN (SELECT item_id FROM item_adds) AND name LIKE 'https://%' AND EXISTS (
                    SELECT FROM implicit_edges w WHERE w.to_id = i.id AND NOT w.is_liked
                        AND NOT EXISTS (SELECT FROM item_adds a WHERE a.item_id = i.id AND a.actor_id = w.from_id))
                """);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "creator_claims");

            migrationBuilder.DropTable(
                name: "daily_usages");

            migrationBuilder.DropIndex(
                name: "ix_item_adds_item_id",
                table: "item_adds");

            migrationBuilder.DropColumn(
                name: "has_several_sharers",
                table: "items");

            migrationBuilder.DropColumn(
                name: "introduced_at",
                table: "items");

            migrationBuilder.DropColumn(
                name: "is_provisional",
                table: "items");

            migrationBuilder.DropColumn(
                name: "related_ids",
                table: "items");

            migrationBuilder.DropColumn(
                name: "sharer_id",
                table: "items");

            migrationBuilder.DropColumn(
                name: "actor",
                table: "item_adds");

            migrationBuilder.DropColumn(
                name: "is_from_member",
                table: "item_adds");

            migrationBuilder.DropColumn(
                name: "text",
                table: "item_adds");

            migrationBuilder.DropColumn(
                name: "written_at",
                table: "item_adds");
        }
    }
}
